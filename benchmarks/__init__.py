"""Every figure in docs/methods/performance.md. Run `make bench`, or one part with `make bench ARGS=solvers`."""
