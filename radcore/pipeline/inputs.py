"""A run's input files."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from radcore.errors import StoreError
from radcore.folder import Folder, without_secrets
from radcore.sources.archive import is_junk

_HASHING_THREADS = 4


@dataclass(frozen=True, order=True)
class Input:
    """A file to read. `origin` names it for people; `folder` and `path` locate it for workers."""

    kind: str
    name: str
    sha256: str
    size: int = field(repr=False, compare=False)
    origin: str = field(repr=False, compare=False)
    folder: Folder = field(repr=False, compare=False)
    path: str = field(repr=False, compare=False)
    reports: str = ""  # the provider's quality reports on the file

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """The file was readable when it was hashed, so a failure now is not its own fault."""
        try:
            with self.folder.open(self.path) as file:
                yield file
        except OSError as error:
            raise StoreError(f"Cannot read {self.origin}: {without_secrets(str(error))}") from None


def local_inputs(
    kind: str,
    source: Path,
    skipped: dict[str, str],
    is_own: Callable[[Path], bool] = lambda path: False,
) -> Iterator[Input]:
    """The file, or the files below the folder but for radcore's own. `skipped` gets the rest."""
    paths = []
    for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
        ours = path != source and is_own(path.resolve())
        if ours or path.is_dir() or is_junk(path.relative_to(source).as_posix()):
            continue
        if path.is_file():
            paths.append(path)
        else:
            skipped[str(path)] = "it is not a regular file"
    with ThreadPoolExecutor(_HASHING_THREADS) as pool:
        digests = [pool.submit(sha256_of, path) for path in paths]
    for path, digest in zip(paths, digests, strict=True):
        try:
            sha256, size, real = digest.result(), path.stat().st_size, path.resolve()
        except OSError as error:
            skipped[str(path)] = f"it cannot be read: {error.strerror}"
            continue
        yield Input(kind, path.name, sha256, size, str(path), Folder.at(real.parent), real.name)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
