"""The cache of kernels on disk: a folder for each module's digest, and in it a file for each kernel."""

import contextlib
import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from dynamics.compiling.digests import DIGEST, digests_in_use, installation_digest
from dynamics.compiling.notices import notify
from dynamics.compiling.place import cache_directory

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_CLAIM = ".in-use"  # the ending of the file in which an installation lists its digests
_CLAIM_SECONDS = 30 * 24 * 3600
_OUR_ENDINGS = (".kernel", ".lock", ".part", ".nbi", ".nbc")  # earlier releases wrote the last two


def _spare_directory() -> Path | None:
    """For when the cache cannot be written. Its files are run, so it must be this user's alone."""
    try:
        if sys.platform == "win32":  # each user has a temporary folder there
            return Path(tempfile.gettempdir(), "separatrix")
        directory = Path(tempfile.gettempdir(), f"separatrix-{os.getuid()}")
        status = directory.lstat() if os.path.lexists(directory) else None
    except OSError:
        return None
    return directory if status is None or (status.st_uid == os.getuid() and not status.st_mode & 0o077) else None


def _is_writable(directory: Path, mode: int = 0o777) -> bool:
    try:
        directory.mkdir(mode, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError:
        return False
    return True


@cache
def writable_directory() -> Path | None:
    """Where new kernels go. The first call also clears it of old ones."""
    directory: Path | None = cache_directory()
    if not _is_writable(cache_directory()):
        spare = _spare_directory()
        directory = spare if spare and _is_writable(spare, 0o700) and _spare_directory() else None
        instead = f"New kernels go into {directory}." if directory else "The kernels are compiled at every start."
        notify(f"The cache {cache_directory()} cannot be written. {instead} SEPARATRIX_CACHE names another folder.")
    if directory:
        with contextlib.suppress(OSError):  # old kernels do no harm
            _prune(directory)
    return directory


def _prune(directory: Path) -> None:
    """Keeps the kernels of this installation, and of any other that has compiled here of late."""
    in_use = digests_in_use()
    (directory / f"{installation_digest()}{_CLAIM}").write_text("\n".join(sorted(in_use)), encoding="ascii")
    for claim in directory.glob(f"*{_CLAIM}"):
        if time.time() - claim.stat().st_mtime < _CLAIM_SECONDS:
            in_use.update(claim.read_text(encoding="ascii", errors="replace").split())
        else:
            claim.unlink()
    for folder in directory.iterdir():
        if DIGEST.fullmatch(folder.name) and folder.name not in in_use:
            with contextlib.suppress(OSError):
                for path in folder.iterdir():
                    if path.suffix in _OUR_ENDINGS:
                        path.unlink()
                folder.rmdir()


def read(name: str) -> bytes | None:
    """None if the file is missing or damaged."""
    is_damaged = False
    for directory in filter(None, (cache_directory(), _spare_directory())):
        with contextlib.suppress(OSError):
            stored = (directory / name).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(content).digest():
                return content
            is_damaged = True
    if is_damaged:
        notify(f"The cache {cache_directory()} has damaged kernels. They are compiled again.")
    return None


def write(name: str, content: bytes) -> None:
    """Whole or not at all."""
    directory = writable_directory()
    if directory is None:
        return
    path = directory / name
    part = path.with_suffix(f".{os.getpid()}.part")
    try:
        path.parent.mkdir(exist_ok=True)
        part.write_bytes(hashlib.sha256(content).digest() + content)
        part.replace(path)
    except OSError as error:
        notify(f"Kernels cannot be kept in {directory} ({error.strerror}), so the next start compiles them again.")


@contextlib.contextmanager
def claimed(name: str) -> Iterator[None]:
    """Waits for any other process that is compiling this kernel. Where files cannot be locked, both compile it."""
    with contextlib.ExitStack() as stack:
        directory = writable_directory()
        if directory and sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):
                path = (directory / name).with_suffix(".lock")
                path.parent.mkdir(exist_ok=True)
                fcntl.flock(stack.enter_context(path.open("ab")), fcntl.LOCK_EX)
        yield
