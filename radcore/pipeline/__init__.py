"""One module per stage: each reads the store, maps over Dask and writes the store."""
