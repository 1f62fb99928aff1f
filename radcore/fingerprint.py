"""Digests that decide what has changed: of content, of settings and of the code itself."""

import hashlib
from functools import cache
from pathlib import Path


def digest(content: bytes | memoryview) -> str:
    """96 bits of SHA-256: short enough for a ledger, far too long to collide."""
    return hashlib.sha256(content).hexdigest()[:24]


def fingerprint(*things: object) -> str:
    """A digest of values whose `repr` shows all that matters about them, in a fixed order."""
    return digest(repr(things).encode(errors="surrogateescape"))


@cache
def code_version() -> str:
    """A digest of the package's files, so that any change to the code recomputes everything."""
    package = Path(__file__).parent
    files = {path.relative_to(package).as_posix(): path for path in package.rglob("*.*")}
    # The flows hold no science, and lie inside the package only once it is installed.
    names = [name for name in files if "__pycache__" not in name and not name.startswith("flows/")]
    return fingerprint([(name, digest(files[name].read_bytes())) for name in sorted(names)])
