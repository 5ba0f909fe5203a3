"""Where each network's weights are kept, and whether they can be used."""

import hashlib
import os
import threading
from pathlib import Path

import platformdirs

from darkroom.errors import NoWeights
from darkroom.files.resources import RESOURCES
from darkroom.files.stamps import Stamp, stamp_of
from darkroom.vision.registry import NETWORKS, VISION, Network

FOLDER_VARIABLE = "DARKROOM_WEIGHTS"
_checking = threading.Lock()
_soundness: dict[Stamp, bool] = {}


def weights_path(network: Network = VISION) -> Path:
    """In the folder that the user names, or else the bundle's, or else the user's cache."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        return Path(folder) / network.file_name
    bundled = RESOURCES / "weights" / network.file_name
    cache = platformdirs.user_cache_path("darkroom", appauthor=False) / "weights"
    return bundled if bundled.is_file() else cache / network.file_name


def has_weights(network: Network = VISION) -> bool:
    """A quick look, which trusts a file of the right length until it is found to be damaged."""
    stamp = stamp_of(weights_path(network))
    return stamp is not None and stamp.size == network.bytes and _soundness.get(stamp, True)


def may_use_weights(network: Network = VISION) -> bool:
    """For what can do without them. Damaged ones are an error, or its result would just change."""
    if is_damaged(network):
        raise NoWeights(weights_path(network), network.title, is_there=True)
    return has_weights(network)


def is_damaged(network: Network = VISION) -> bool:
    return stamp_of(weights_path(network)) is not None and not has_weights(network)


def missing_networks() -> list[Network]:
    return [network for network in NETWORKS if not has_weights(network)]


def is_sound(path: Path, network: Network) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == network.sha256
    except OSError:
        return False


def checked_weights(network: Network = VISION) -> Path:
    path = weights_path(network)
    if (stamp := stamp_of(path)) is None:
        raise NoWeights(path, network.title, is_there=False)
    with _checking:
        if stamp not in _soundness:
            _soundness[stamp] = is_sound(path, network)
    if not _soundness[stamp]:
        raise NoWeights(path, network.title, is_there=True)
    return path
