"""Opening a release's stores."""

from typing import Any

import xarray as xr

from radcore.store.releases import Location, find


def open(
    url: Location,
    store: str = "hourly",
    *,
    release: str | None = None,
    storage_options: dict[str, Any] | None = None,
) -> xr.Dataset:
    """Open "hourly", "daily", "observed" or "parameters" of a release, lazily.

    `url` is what `radcore run` had as `--out`: a path, `s3://bucket/prefix`, or the same served
    over HTTP. `release` pins a release by its id; the default is the latest. `storage_options`
    go to fsspec, as in `{"anon": True}` for a public bucket.
    """
    return find(url, release, storage_options).open(store)
