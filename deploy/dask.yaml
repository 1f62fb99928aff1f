# Dask's settings for the scheduler and the workers. The image has them in /etc/dask.
distributed:
  admin:
    tick:
      limit: 1h # compiling a kernel holds the interpreter for seconds
  worker:
    profile:
      enabled: false
  nanny:
    pre-spawn-environ:
      # Dask's default makes the allocator return and refetch the pages of every temporary array.
      MALLOC_TRIM_THRESHOLD_: 268435456
      MALLOC_MMAP_THRESHOLD_: 33554432
