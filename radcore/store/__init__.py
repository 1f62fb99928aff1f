"""Schema, Zarr layout and releases. The only code that knows paths and buckets."""
