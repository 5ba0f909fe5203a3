"""The download of weights, which is the only use that Darkroom makes of the internet."""

import os
import re
import shutil
import tempfile
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from darkroom.errors import DarkroomError
from darkroom.files.folders import make_folder
from darkroom.files.stamps import stamp_of
from darkroom.vision.registry import NETWORKS, Network
from darkroom.vision.weights import is_sound, missing_networks, weights_path

Progress = Callable[[float], None]


def fetch_missing(progress: Progress, source: Path | None = None) -> None:
    """With one measure of progress for all of them."""
    wanted, done = offered_by(source, missing_networks()), 0
    total = sum(network.bytes for network in wanted)
    for network in wanted:

        def report(share: float, network: Network = network, before: int = done) -> None:
            progress((before + share * network.bytes) / total)

        fetch_weights(network, report, source)
        done += network.bytes


def offered_by(source: Path | None, networks: list[Network]) -> list[Network]:
    """A folder need not hold them all. If it holds none, the first one's error says so."""
    if source is None:
        return networks
    held = [one for one in NETWORKS if _has_its_size(_file_in(source, one), one)]
    return [one for one in networks if one in held] if held else networks[:1]


def fetch_weights(network: Network, progress: Progress, source: Path | None = None) -> Path:
    """Downloads them, or copies them from a folder, unless they are here and sound.

    Nothing takes their name until it has been checked.
    """
    path = weights_path(network)
    if is_sound(path, network):
        return path
    make_folder(path.parent)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".partial-") as scratch:
            arrived = Path(scratch) / network.hub_name
            if source:
                shutil.copyfile(_file_in(source, network), arrived)
            else:
                _download(network, arrived.parent, progress)
            if not is_sound(arrived, network):
                what = (
                    _file_in(source, network) if source else f"the download of {network.repository}"
                )
                raise DarkroomError(f"{what}: cut short or not the right file, so it was not kept")
            arrived.replace(path)
    except OSError as error:
        raise DarkroomError(f"{error.filename or path}: {error.strerror}") from error
    return path


def _file_in(folder: Path, network: Network) -> Path:
    """Under our name for it, or as it was downloaded, perhaps into a folder of its own."""
    places = (
        folder / network.file_name,
        folder / network.hub_name,
        *folder.glob(f"*/{network.hub_name}"),
    )
    return next((path for path in places if _has_its_size(path, network)), places[0])


def _has_its_size(path: Path, network: Network) -> bool:
    return (stamp := stamp_of(path)) is not None and stamp.size == network.bytes


def _download(network: Network, folder: Path, progress: Progress) -> None:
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
            progress(min(self.n / network.bytes, 1))

    try:
        hf_hub_download(
            network.repository,
            network.hub_name,
            revision=network.revision,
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
        raise DarkroomError(f"{network.repository}: could not be downloaded ({cause})") from error
