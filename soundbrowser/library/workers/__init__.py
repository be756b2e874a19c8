"""Analysis on a Dask cluster. Other versions find `cluster_worker` by this path."""
