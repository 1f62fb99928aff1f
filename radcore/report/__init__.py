"""The static report of a release: arrays and tables in, files out."""
