"""Long work in other processes: one pool on this machine, or a Dask cluster."""
