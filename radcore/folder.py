"""A local folder or a bucket prefix, behind the few operations that radcore needs."""

import hashlib
import mimetypes
import os
import re
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import fsspec
from fsspec.implementations.local import LocalFileSystem

from radcore.errors import RadcoreError, StoreError

T = TypeVar("T")
R = TypeVar("R")

#: The name of a local file that is still being written, as a pattern.
DRAFT = r"\.[0-9a-f]{32}\.part"

_DELETIONS = 1000  # that S3 takes in one request
_REQUESTS = 16  # that one caller has under way at once, to a bucket
_S3_OPTIONS = {
    "config_kwargs": {
        "connect_timeout": 10,
        "retries": {"max_attempts": 2},
        "max_pool_connections": 2 * _REQUESTS,
    },
    "max_concurrency": 1,  # with more, s3fs asks for each file's size before it reads it
}


class ConflictError(RadcoreError):
    """A conditional write lost to another writer."""


def without_secrets(text: str) -> str:
    """The text with the credentials and query strings of its URLs removed."""
    text = re.sub(r"(?<=://)[^/\s]*@", "", text)
    return re.sub(r"(://[^\s?]*)\?[^\s'\"]*", r"\1", text)


def _media_type(name: str) -> str:
    """A browser shows a bucket's page, and runs its scripts, only if they are labelled."""
    return mimetypes.guess_type(name)[0] or "application/octet-stream"


def _local_sizes(folder: str, prefix: str) -> Iterator[tuple[str, int]]:
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from _local_sizes(entry.path, f"{prefix}{entry.name}/")
            else:
                with suppress(FileNotFoundError):  # a broken link, or a draft that is now in place
                    yield prefix + entry.name, entry.stat().st_size


@dataclass(frozen=True)
class Folder:
    """Paths are relative and use `/`. A write is whole or absent, never partial.

    Reading what is not there raises FileNotFoundError; any other failure raises StoreError.
    """

    url: str
    options: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def at(cls, url: str | os.PathLike[str], options: dict[str, Any] | None = None) -> "Folder":
        """The folder at a URL, or at a path made absolute so that workers find it too."""
        text = os.fspath(url).removeprefix("file://")
        absolute = text.rstrip("/") if "://" in text else str(Path(text).expanduser().resolve())
        return cls(absolute, options or {})

    def __truediv__(self, name: str) -> "Folder":
        return Folder(f"{self.url}/{name}", self.options)

    def __str__(self) -> str:
        return without_secrets(self.url)

    def __reduce__(self) -> tuple[Any, ...]:
        # Each process makes its own connection, with its own credentials.
        return Folder, (self.url, self.options)

    @property
    def is_local(self) -> bool:
        return "://" not in self.url

    @property
    def is_s3(self) -> bool:
        return self.url.startswith(("s3://", "s3a://"))

    def require_writable(self) -> None:
        """Raise RadcoreError unless all processes share the folder, and `swap` is atomic there."""
        if not (self.is_local or self.is_s3):
            raise RadcoreError(
                f"Cannot write to {self}: radcore writes only to a folder or s3://bucket/prefix, "
                "where it can keep two runs apart. Publish there, and copy the release."
            )

    @property
    def can_list(self) -> bool:
        return not self.url.startswith(("http://", "https://"))

    @property
    def fs_options(self) -> dict[str, Any]:
        """The options for fsspec: the user's, over radcore's own."""
        return _S3_OPTIONS | self.options if self.is_s3 else self.options

    @cached_property
    def fs(self) -> fsspec.AbstractFileSystem:
        if self.is_local:
            return LocalFileSystem()
        with self._reaching("reach"):
            fs, _ = fsspec.url_to_fs(self.url, use_listings_cache=False, **self.fs_options)
            if self.is_s3:
                fs.connect()  # s3fs does not guard this against requests that overlap
        return fs

    def path(self, name: str) -> str:
        """Where `fs` finds the file."""
        whole = f"{self.url}/{name}".rstrip("/")
        return whole if self.is_local else self.fs._strip_protocol(whole)

    @contextmanager
    def _reaching(self, verb: str, *, may_be_absent: bool = False) -> Iterator[None]:
        try:
            yield
        except RadcoreError:
            raise
        except Exception as error:  # each file system has its own family of exceptions
            if may_be_absent and isinstance(error, FileNotFoundError):
                raise
            cause = without_secrets(str(error)) or type(error).__name__
            raise StoreError(f"Cannot {verb} {self}: {cause}") from None

    def each(self, action: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """`map`, for an action that waits for this folder. On a bucket, the waits overlap."""
        if self.is_local:
            yield from map(action, items)
            return
        _ = self.fs  # connect here: older versions of fsspec keep a connection for each thread
        pool = ThreadPoolExecutor(_REQUESTS)
        try:
            yield from pool.map(action, items)
        finally:
            pool.shutdown(cancel_futures=True)

    def read(self, name: str, start: int | None = None, end: int | None = None) -> bytes:
        with self._reaching("read from", may_be_absent=True):
            if not self.is_local:
                return self.fs.cat_file(self.path(name), start=start, end=end)
            with open(self.path(name), "rb") as file:  # noqa: PTH123  a path costs more than a read
                file.seek(start or 0)
                return file.read(-1 if end is None else end - (start or 0))

    def open(self, name: str) -> BinaryIO:
        """The file, seekable and read on demand."""
        with self._reaching("read from", may_be_absent=True):
            if self.is_local:
                return Path(self.path(name)).open("rb")
            return self.fs.open(self.path(name), "rb", block_size=4 << 20)

    def exists(self, name: str) -> bool:
        try:
            with self._reaching("read from", may_be_absent=True):
                self.fs.info(self.path(name))
        except FileNotFoundError:
            return False
        return True

    def sizes(self) -> dict[str, int]:
        """Every file below the folder, with its size in bytes."""
        with self._reaching("list"):
            if self.is_local:
                return dict(sorted(_local_sizes(self.url, "")))
            root = self.path("") + "/"
            found = self.fs.find(root, detail=True)
        return {path.removeprefix(root): info["size"] for path, info in sorted(found.items())}

    def children(self) -> list[str]:
        """The names directly inside the folder."""
        try:
            with self._reaching("list", may_be_absent=True):
                paths = self.fs.ls(self.path(""), detail=False)
        except FileNotFoundError:
            return []
        return sorted(path.rstrip("/").rpartition("/")[2] for path in paths)

    @contextmanager
    def draft(self, name: str) -> Iterator[Path]:
        """A local file that takes its name only once it is complete."""
        target = Path(self.path(name))
        if not (parent := target.parent).is_dir():
            parent.mkdir(parents=True, exist_ok=True)
        draft = parent / f".{uuid.uuid4().hex}.part"
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def write(self, name: str, content: bytes) -> None:
        self.write_all({name: content})

    def write_all(self, files: dict[str, bytes]) -> None:
        """Write many files; a bucket takes them concurrently."""
        with self._reaching("write to"):
            if self.is_local:
                for name, content in files.items():
                    with self.draft(name) as draft:
                        draft.write_bytes(content)
                return
            for media, names in groupby(sorted(files, key=_media_type), _media_type):
                some = {self.path(name): files[name] for name in names}
                self.fs.pipe(some, batch_size=_REQUESTS, ContentType=media)

    def upload(self, source: Path, name: str) -> None:
        """Write a local file without holding it in memory."""
        with self._reaching("write to"):
            if self.is_local:
                with self.draft(name) as draft:
                    shutil.copyfile(source, draft)
            else:
                self.fs.put_file(str(source), self.path(name))

    def copy_from(self, other: "Folder", names: Iterable[str]) -> None:
        """Copy files inside the store: their bytes do not pass through this process.

        Local copies are hard links where the disk allows, since no file is changed in place.
        """

        def copy(name: str) -> None:
            if not self.is_local:
                self.fs.cp_file(other.path(name), self.path(name))
                return
            try:
                os.link(other.path(name), self.path(name))  # which is whole or absent
            except OSError:  # its folder is new, the name is taken, or the disk has no links
                with self.draft(name) as draft:
                    try:
                        draft.hardlink_to(other.path(name))
                    except OSError:
                        shutil.copyfile(other.path(name), draft)

        with self._reaching("copy within", may_be_absent=True):
            list(self.each(copy, names))

    def remove(self, names: Iterable[str]) -> None:
        """Delete those of the files that are there. Raises StoreError if any is refused."""
        paths = [self.path(name) for name in names]
        with self._reaching("delete from"):
            if self.is_local:
                for path in paths:
                    Path(path).unlink(missing_ok=True)
                return
            for first in range(0, len(paths), _DELETIONS):
                self._delete_objects(paths[first : first + _DELETIONS])

    def _delete_objects(self, paths: list[str]) -> None:
        # S3 answers 200 with a list of the refusals, which s3fs's `rm` discards.
        bucket = paths[0].partition("/")[0]
        keys = {"Objects": [{"Key": path.partition("/")[2]} for path in paths], "Quiet": True}
        if refused := self.fs.call_s3("delete_objects", Bucket=bucket, Delete=keys).get("Errors"):
            raise OSError(f"{refused[0].get('Code')} for {refused[0].get('Key')}")

    def clear(self) -> None:
        """Delete the folder with all that is in it."""
        if not self.is_local:
            self.remove(self.sizes())
        elif Path(self.url).exists():
            with self._reaching("delete"):
                shutil.rmtree(self.url)

    def read_versioned(self, name: str) -> tuple[bytes, str] | tuple[None, None]:
        """A small file and the version to give to `swap`; None and None where it is absent."""
        try:
            with self._reaching("read from", may_be_absent=True):
                # The tag comes first: if the file changes in between, `swap` fails, which is safe.
                tag = None if self.is_local else self.fs.info(self.path(name)).get("ETag")
                content = self.read(name)
        except FileNotFoundError:
            return None, None
        return content, tag or hashlib.sha256(content).hexdigest()

    def swap(self, name: str, content: bytes, version: str | None) -> None:
        """Write the file only if it still has this version (None: only if it is absent).

        Such a file changes, so a bucket tells caches to ask for it again each time.
        """
        conflict = ConflictError(f"Another process changed {self}/{name} at the same time.")
        with self._reaching("write to"):
            if self.is_local:
                with self._exclusive():
                    if self.read_versioned(name)[1] != version:
                        raise conflict
                    self.write(name, content)
                return
            condition = {"IfMatch": version} if version else {"IfNoneMatch": "*"}
            headers = {"ContentType": _media_type(name), "CacheControl": "no-cache"}
            try:
                self.fs.pipe_file(self.path(name), content, **headers, **condition)
            except Exception:
                # The store decides what happened: a write can land though its reply is lost.
                stored, now = self.read_versioned(name)
                if stored == content:
                    return
                if now != version:
                    raise conflict from None
                raise

    @contextmanager
    def _exclusive(self) -> Iterator[None]:
        from filelock import FileLock  # slow to import, and workers never need it

        Path(self.url).mkdir(parents=True, exist_ok=True)
        with FileLock(Path(self.url) / ".swap"):
            yield
