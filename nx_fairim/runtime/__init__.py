"""Who does the work: threads or a Dask cluster, with progress and the memory limit. Internal."""
