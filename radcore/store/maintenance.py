"""Looking after releases: verifying, rolling back and pruning. Writers must hold the lease."""

from radcore.errors import RadcoreError
from radcore.folder import Folder
from radcore.store import catalogue
from radcore.store.chunks import checksum
from radcore.store.releases import MANIFEST, Pointer, Release, all_releases, find


def verify(release: Release) -> list[str]:
    """Every way in which the release's files differ from its manifest."""

    def fault(path: str) -> str | None:
        try:
            same = checksum(release.folder.read(path)) == release.checksums[path]
        except FileNotFoundError:
            return f"{path} is missing"
        return None if same else f"{path} has changed"

    faults = [text for text in release.folder.each(fault, release.checksums) if text]
    if release.root.can_list:
        strays = release.folder.sizes().keys() - release.checksums.keys() - {MANIFEST}
        faults += [f"{path} is not in the manifest" for path in sorted(strays)]
    return faults


def rollback(root: Folder, to: str | None) -> Release:
    """Name another release the latest: by default, the one that the latest replaced."""
    pointer = Pointer.read(root)
    current = pointer.release
    if to is None:
        current = find(root.url)
        if not (to := current.manifest["previous"]):
            raise RadcoreError(f"{current.id} is the first release at {root}.")
    target = find(root.url, to)
    sizes = target.folder.sizes()
    if any(sizes.get(path) != size for path, (size, _) in target.checksums.items()):
        raise RadcoreError(f"{target.id} has lost files. `radcore verify` lists them.")
    pointer.move(target, withdrawn=current.id if current and current.id > target.id else None)
    catalogue.update(root)
    return target


def prunable(root: Folder, keep: int) -> list[Release]:
    """All but the latest, the one that a rollback left, and the `keep` newest complete ones."""
    pointer, releases = Pointer.read(root), all_releases(root)
    newest = [release.id for release in reversed(releases) if release.is_complete][:keep]
    spared = {*newest, pointer.release and pointer.release.id, pointer.withdrawn}
    return [release for release in releases if release.id not in spared]


def remove(release: Release) -> None:
    # The manifest goes first, so that a release that is half removed does not pass for whole.
    release.folder.remove([MANIFEST])
    release.folder.clear()


def remove_incomplete(root: Folder) -> None:
    """Remove what runs that died have left."""
    latest = Pointer.read(root).release
    for release in all_releases(root):
        if release != latest and not release.is_complete:
            remove(release)
