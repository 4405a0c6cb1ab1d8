"""One short lesson per model, with every number in its answers computed when asked for."""
