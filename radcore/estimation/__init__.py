"""The physical models applied to one station's series, with flags and errors. No I/O."""
