"""Every figure in docs/performance.md. Run `make bench`, or one part with `make bench ARGS=solvers`."""
