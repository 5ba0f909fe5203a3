"""Where the weights are kept, and their download: the only use that Darkroom makes of a network."""

import hashlib
import os
import re
import tempfile
import textwrap
import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import platformdirs

from darkroom.errors import DarkroomError, NoWeights
from darkroom.files.folders import make_folder
from darkroom.files.resources import RESOURCES

REPOSITORY, FILE_NAME = "facebook/dinov2-small", "model.safetensors"
REVISION = "ed25f3a31f01632728cabb09d1542f84ab7b0056"
SHA256 = "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1"
BYTES = 88_249_960
FOLDER_VARIABLE = "DARKROOM_WEIGHTS"
Weights = dict[str, Any]
_loading = threading.Lock()
_damaged: set[tuple[int, int]] = set()


def weights_path() -> Path:
    """In the folder that the user names, or else the bundle's, or else the user's cache."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        return Path(folder) / FILE_NAME
    bundled = RESOURCES / "weights" / FILE_NAME
    cached = platformdirs.user_cache_path("darkroom", appauthor=False) / "weights" / FILE_NAME
    return bundled if bundled.is_file() else cached


def has_weights() -> bool:
    """A quick look, which trusts a file of the right length until it is found to be damaged."""
    try:
        status = weights_path().stat()
        return status.st_size == BYTES and (status.st_ino, status.st_mtime_ns) not in _damaged
    except OSError:
        return False


def may_use_weights() -> bool:
    """For what can do without them. Damaged ones are an error, or its result would just change."""
    if is_damaged():
        raise NoWeights(weights_path(), is_there=True)
    return has_weights()


def is_damaged() -> bool:
    return not has_weights() and os.path.exists(weights_path())  # noqa: PTH110 - It never raises.


def is_sound(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == SHA256
    except OSError:
        return False


def checked_weights() -> Path:
    path = weights_path()
    if not is_sound(path):
        try:
            status = path.stat()
        except OSError:
            raise NoWeights(path, is_there=False) from None
        _damaged.add((status.st_ino, status.st_mtime_ns))
        raise NoWeights(path, is_there=True)
    return path


def load_weights() -> Weights:
    with _loading:
        return _load(weights_path())


@lru_cache(1)
def _load(path: Path) -> Weights:
    checked = checked_weights()
    from safetensors.numpy import load_file

    return load_file(checked)


def fetch_weights(progress: Callable[[float], None], source: Path | None = None) -> Path:
    """Downloads them, or copies them from a folder, unless they are here and sound.

    Nothing takes their name until it has been checked.
    """
    path = weights_path()
    if is_sound(path):
        return path
    make_folder(path.parent)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".partial-") as scratch:
            arrived = Path(scratch) / FILE_NAME
            if source:
                arrived.write_bytes((source / FILE_NAME).read_bytes())
            else:
                _download(arrived.parent, progress)
            if not is_sound(arrived):
                what = source / FILE_NAME if source else f"the download of {REPOSITORY}"
                raise DarkroomError(f"{what}: cut short or not the right file, so it was not kept")
            arrived.replace(path)
    except OSError as error:
        raise DarkroomError(f"{error.filename or path}: {error.strerror}") from error
    return path


def _download(folder: Path, progress: Callable[[float], None]) -> None:
    # Xet's transfers keep a second copy on disk, and cannot be cancelled from their progress.
    os.environ.setdefault("HF_HUB_DISABLE_XET", "1")
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    os.environ.setdefault("HF_HUB_VERBOSITY", "error")
    for name, address in os.environ.items():
        # Desktops write `socks://` for the current version, and the hub's client wants its number.
        if name.lower().endswith("_proxy") and address.startswith("socks://"):
            os.environ[name] = address.replace("socks://", "socks5h://", 1)
    from huggingface_hub import hf_hub_download
    from tqdm import tqdm

    class Reporter(tqdm):
        def __init__(self, **_: Any) -> None:
            super().__init__(disable=True)

        def update(self, n: float | None = 1) -> None:
            self.n += n or 0
            progress(min(self.n / BYTES, 1))

    try:
        hf_hub_download(
            REPOSITORY,
            FILE_NAME,
            revision=REVISION,
            local_dir=folder,
            force_download=True,
            token=False,
            tqdm_class=Reporter,
        )
    except DarkroomError:
        raise
    except Exception as error:  # The hub raises its own errors, its HTTP client's and the system's.
        cause = re.sub(r"(https?://[^/\s]+)\S*", r"\1", str(error.__cause__ or error))
        cause = textwrap.shorten(cause or type(error).__name__, 90, placeholder="...")
        raise DarkroomError(f"{REPOSITORY}: could not be downloaded ({cause})") from error
