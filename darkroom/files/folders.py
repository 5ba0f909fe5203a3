"""The user's own folder, and sharing a folder with other Darkrooms."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import platformdirs

from darkroom.errors import DarkroomError

LONGEST_WAIT = 30


def data_folder() -> Path:
    return platformdirs.user_data_path("darkroom", appauthor=False)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DarkroomError(f"{folder}: {error.strerror}") from error


def digest_of(path: Path) -> str:
    """Stands for a path in the name of a file."""
    return hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]


@contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Keeps this user's other Darkrooms from writing in a folder. A kill frees the lock.

    The lock lies in the data folder, so that none litters a shoot. It is done without if need be.
    """
    from filelock import FileLock

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            (locks := data_folder() / "locks").mkdir(parents=True, exist_ok=True)
            lock = FileLock(locks / digest_of(folder)[:2], is_singleton=True)
            held.enter_context(lock.acquire(LONGEST_WAIT, poll_interval=0.005))
        yield


def cache_folder() -> Path:
    return platformdirs.user_cache_path("darkroom", appauthor=False)


def prune(folder: Path, limit: int) -> None:
    """Deletes the files that were touched longest ago, until the rest take `limit` bytes."""
    with suppress(OSError):
        with os.scandir(folder) as entries:
            files = sorted(
                ((one.stat().st_mtime, one.stat().st_size, one.path) for one in entries),
                reverse=True,
            )
        for _, size, path in files:
            if (limit := limit - size) < 0:
                Path(path).unlink(missing_ok=True)
