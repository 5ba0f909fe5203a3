"""Write a file whole or not at all."""

import errno
import os
import secrets
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from darkroom.errors import DarkroomError
from darkroom.files.originals import refuse_an_original

Content = bytes | memoryview | Callable[[BinaryIO], object]
"""The data, or what writes it a piece at a time."""
NEW_FILE_MODE = 0o666  # Less the umask, like any other new file.
OPEN_FILES = Path("/proc/self/fd")
PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
"""Seconds between tries at replacing a file that another program has open."""


def write_whole(
    path: Path,
    data: Content,
    *,
    overwrite: bool,
    check: Callable[[], None] = lambda: None,
) -> None:
    """Put `data` at `path`. If anything stops that, the folder is left as it was.

    `check` may raise to cancel. It is called when the data is on disk but not yet in place. No
    original is replaced: see `originals.py`.
    """
    if overwrite:
        refuse_an_original(path)
    try:
        # Replacing a link would leave the file that it stands for unchanged.
        target = Path(os.path.realpath(path)) if overwrite else path
        if overwrite and is_protected(target):
            raise PermissionError(errno.EACCES, "it is write-protected")
        if not _write_unnamed(target, data, overwrite, check):
            _write_hidden(target, data, overwrite, check)
    except FileExistsError as error:
        raise already_exists(path) from error
    except OSError as error:
        raise DarkroomError(f"{path.name}: cannot be written: {_cause(error, path)}") from error


def is_protected(path: Path) -> bool:
    """A rename would replace it all the same, and so would an administrator."""
    try:
        return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))
    except OSError:
        return False


def already_exists(path: Path) -> DarkroomError:
    error = DarkroomError(f"{path.name}: already exists")
    error.__cause__ = FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    return error


def _write_unnamed(path: Path, data: Content, overwrite: bool, check: Callable[[], None]) -> bool:
    """Linux's way: the file has no name until it is whole, so even a kill leaves no trace."""
    if not hasattr(os, "O_TMPFILE") or not OPEN_FILES.is_dir():
        return False
    try:
        descriptor = os.open(path.parent, os.O_TMPFILE | os.O_WRONLY, NEW_FILE_MODE)
    except OSError:
        return False  # Not every file system can. A real fault shows again in the other way.
    try:
        _fill(descriptor, data, like=path)
        check()
        try:
            _name(descriptor, path)
        except FileExistsError:
            if not overwrite:
                raise
            hidden = _hidden_beside(path)  # A link cannot replace a file; only a rename can.
            try:
                _name(descriptor, hidden)
                _replace(hidden, path)
            finally:
                hidden.unlink(missing_ok=True)
    except OSError as error:
        if error.errno in (errno.EXDEV, errno.EPERM, errno.EOPNOTSUPP):
            return False
        raise
    finally:
        os.close(descriptor)
    return True


def _name(descriptor: int, path: Path) -> None:
    # Only with a folder's descriptor does Python call linkat, which can follow /proc's link.
    open_files = os.open(OPEN_FILES, os.O_RDONLY)
    try:
        os.link(str(descriptor), path, src_dir_fd=open_files, follow_symlinks=True)
    finally:
        os.close(open_files)


def _write_hidden(path: Path, data: Content, overwrite: bool, check: Callable[[], None]) -> None:
    hidden = _hidden_beside(path)
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    descriptor = os.open(hidden, flags, NEW_FILE_MODE)
    try:
        try:
            _fill(descriptor, data, like=path)
        finally:
            os.close(descriptor)
        check()
        if overwrite:
            _replace(hidden, path)
        else:
            _move_unless_taken(hidden, path)
    finally:
        hidden.unlink(missing_ok=True)


def _replace(hidden: Path, path: Path) -> None:
    """Windows denies access while a sync tool or a virus scanner is reading the file."""
    for pause in PAUSES:
        try:
            hidden.replace(path)
            return
        except PermissionError as error:
            if error.errno != errno.EACCES:
                raise
            time.sleep(pause)
    raise OSError(errno.EBUSY, "another program is using it")


def _move_unless_taken(hidden: Path, path: Path) -> None:
    if os.name == "nt":
        hidden.rename(path)  # Windows refuses to rename over a file.
        return
    try:
        os.link(hidden, path)
    except FileExistsError:
        raise
    except OSError:  # A memory card has no links, so claim the name first.
        path.touch(exist_ok=False)
        hidden.replace(path)


def _fill(descriptor: int, data: Content, like: Path) -> None:
    if callable(data):
        with open(descriptor, "wb", closefd=False) as file:
            data(file)
    remaining = memoryview(b"" if callable(data) else data).cast("B")
    while remaining:
        remaining = remaining[os.write(descriptor, remaining) :]
    if hasattr(os, "fchmod"):
        with suppress(OSError):  # A replaced file keeps its permissions.
            os.fchmod(descriptor, stat.S_IMODE(like.stat().st_mode))
    os.fsync(descriptor)


def _hidden_beside(path: Path) -> Path:
    return path.with_name(f".darkroom-{secrets.token_hex(6)}.part")


def _cause(error: OSError, path: Path) -> str:
    if isinstance(error, FileNotFoundError):
        return f"there is no folder {path.parent}"
    return (error.strerror or str(error)).lower()
