"""`radcore releases`, `verify`, `rollback` and `prune`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from radcore.cli.options import Config, Out, ReleaseId
from radcore.errors import RadcoreError

if TYPE_CHECKING:
    from radcore.folder import Folder


def releases(out: Out) -> None:
    """List the releases, oldest first."""
    from radcore.store.releases import all_releases, find

    latest = find(out)
    for release in all_releases(latest.root) if latest.root.can_list else [latest]:
        if not release.is_complete:
            print(f"{release.id}  incomplete")
            continue
        manifest = release.manifest
        megabytes = sum(size for size, _ in release.checksums.values()) / 1e6
        print(
            f"{release.id}  {len(manifest['stations']):>4} stations  "
            f"{' to '.join(manifest['period'].values())}  {megabytes:>7,.1f} MB"
            + ("  latest" if release == latest else "")
        )


def verify(out: Out, release: ReleaseId = None) -> None:
    """Check every file of a release against the checksums in its manifest."""
    from radcore.store import maintenance
    from radcore.store.releases import find

    found = find(out, release)
    if faults := maintenance.verify(found):
        raise RadcoreError("\n  ".join([f"{found.id} is damaged:", *faults]))
    print(f"{found.id} is whole: {len(found.checksums):,} files match the manifest.")


def rollback(
    out: Out,
    release: Annotated[
        str | None, Argument(metavar="[ID]", help="By default, the one that the latest replaced.")
    ] = None,
    config: Config = None,
) -> None:
    """Make an earlier release the latest. Nothing is deleted."""
    from radcore.store import maintenance

    with _as_only_writer(out, config) as root:
        print(f"{maintenance.rollback(root, release).id} is now the latest release.")


def prune(
    out: Out,
    keep: Annotated[int, Option(min=0, metavar="N", help="How many of the newest to keep.")] = 7,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would go.")] = False,
    config: Config = None,
) -> None:
    """Delete old releases: never the latest, and never while a run is writing."""
    from radcore.store import catalogue, maintenance

    with _as_only_writer(out, config) as root:
        old = maintenance.prunable(root, keep)
        for release in old:
            if not dry_run:
                maintenance.remove(release)
            print(f"{'Would remove' if dry_run else 'Removed'} {release.id}")
        if not old:
            print("Nothing to remove.")
        elif not dry_run:
            catalogue.update(root)


@contextmanager
def _as_only_writer(out: str, config: str | None) -> Iterator["Folder"]:
    from radcore.folder import Folder
    from radcore.settings.main import load_settings
    from radcore.store.lease import Lease
    from radcore.store.releases import all_releases

    root = Folder.at(out)
    if not all_releases(root):
        raise RadcoreError(f"There is no release at {root}.")
    with Lease(root, load_settings(config).run.lease_seconds).held():
        yield root
