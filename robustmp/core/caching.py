"""Keeps compiled kernels on disk, under a fingerprint of all of the package's source.

A kernel holds code and constants from many files, so a stamp of its own file would not do: after an
upgrade it would go on running the old ones.
"""

import hashlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite
import numba
from numba.misc.appdirs import AppDirs

_PACKAGE = Path(__file__).parents[1]
_DIGEST_LENGTH = 20
_FAILURES: list[OSError] = []


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]


def _stamps(folder: str, prefix: str) -> Iterator[str]:
    """Each source file's name and hash. pathlib would take twice as long, at every import."""
    for entry in list(os.scandir(folder)):
        if entry.name.endswith(".py"):
            with open(entry, "rb", buffering=0) as file:  # noqa: PTH123
                yield f"{prefix}{entry.name} {digest(file.read())}"
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _stamps(entry.path, f"{prefix}{entry.name}/")


def fingerprint() -> str | None:
    """A hash of every source file and of the compiler's version; None if there is no source."""
    try:
        parts = sorted(_stamps(str(_PACKAGE), ""))
    except OSError:
        return None
    versions = [numba.__version__, llvmlite.__version__]
    return digest("\n".join(versions + parts).encode()) if parts else None


_AT_IMPORT = fingerprint()


def candidates() -> list[Path]:
    """The folders that may hold compiled kernels, in the order in which Numba tries its own."""
    own = f"robustmp_{digest(os.fsencode(_PACKAGE))}"
    chosen = [Path(numba.config.CACHE_DIR, own)] if numba.config.CACHE_DIR else []
    users = Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, own)
    return [*chosen, _PACKAGE / "__pycache__", users]


@cache
def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def writable_folder() -> Path | None:
    """Where new kernels go, if anywhere."""
    return next(filter(_is_writable, candidates()), None) if _AT_IMPORT else None


def require_folder() -> Path:
    """The same, or an error that says why there is none."""
    if _AT_IMPORT is None:
        raise RuntimeError("compiled kernels cannot be kept, as the package's source is missing")
    if (folder := writable_folder()) is None:
        tried = ", ".join(map(str, candidates()))
        raise RuntimeError(
            f"compiled kernels cannot be kept, as none of these folders can be written: {tried}. "
            "Run the command as the owner of the installation, or set NUMBA_CACHE_DIR"
        )
    return folder


def kept(folder: Path) -> set[Path]:
    """The folder's kernels of this version of the package."""
    return set(folder.glob(_path(folder, "*").name))


@contextmanager
def insisting() -> Iterator[None]:
    """On leaving, raises the first error in saving a kernel, which a fit would pass over."""
    _FAILURES.clear()
    yield
    if _FAILURES:
        raise _FAILURES[0]


def load(name: str) -> bytes | None:
    """Looks in the folder that takes new kernels, and in the read-only ones that come before it."""
    for folder in candidates() if _AT_IMPORT else ():
        with suppress(OSError):
            content = _path(folder, name).read_bytes()
            stamp, code = content[:_DIGEST_LENGTH], content[_DIGEST_LENGTH:]
            if stamp == digest(code).encode():
                return code
        if _is_writable(folder):
            break
    return None


def save(name: str, code: bytes) -> None:
    """The file appears whole or not at all, so processes may compile at the same time."""
    if (folder := writable_folder()) is None:
        return
    draft = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        if fingerprint() != _AT_IMPORT:  # This process may hold some of each version.
            raise OSError("the package's source changed while its kernels were compiled")
        draft.write_bytes(digest(code).encode() + code)
        draft.replace(_path(folder, name))
    except OSError as error:
        _FAILURES.append(error.with_traceback(None))
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
    with suppress(OSError):
        for path in folder.glob("*.kernel"):
            if f".{_AT_IMPORT}." not in path.name:
                path.unlink(missing_ok=True)


def _path(folder: Path, name: str) -> Path:
    return folder / f"{name}.{_AT_IMPORT}.kernel"
