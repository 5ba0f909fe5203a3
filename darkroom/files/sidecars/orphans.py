"""Sidecars whose photo was renamed without them."""

import os
import re
from contextlib import suppress
from pathlib import Path

from darkroom.edit.codec import MADE_FOR
from darkroom.files.sidecars.sidecar import SUFFIX
from darkroom.files.stamps import fingerprint

_MADE_FOR = re.compile(rf'"{MADE_FOR}":\s*"(\w+)"'.encode())


def orphans_in(folder: Path) -> dict[Path, str | None]:
    """Each with the fingerprint of its photo, if it holds one."""
    found = {}
    with suppress(OSError):
        names = set(os.listdir(folder))  # noqa: PTH208 - Paths would cost more than the listing.
        for name in names:
            if name.endswith(SUFFIX) and name.removesuffix(SUFFIX) not in names:
                with suppress(OSError), (folder / name).open("rb") as file:
                    stated = _MADE_FOR.search(file.read(512))
                    found[folder / name] = stated[1].decode() if stated else None
    return found


def orphan_of(photo: Path, orphans: dict[Path, str | None]) -> Path | None:
    """The one that was made for this photo, or else the latest that may have been."""
    if not orphans:
        return None
    own = fingerprint(photo)
    with suppress(OSError):
        sure = [path for path, made_for in orphans.items() if made_for and made_for == own]
        likely = [path for path, made_for in orphans.items() if not made_for and _fits(path, photo)]
        return max(sure or likely, key=lambda path: path.stat().st_mtime_ns, default=None)
    return None


def _fits(orphan: Path, photo: Path) -> bool:
    """The photo is of its kind and older, and has been touched since, as by a rename."""
    status, written = photo.stat(), orphan.stat().st_mtime_ns
    is_same_kind = Path(orphan.name.removesuffix(SUFFIX)).suffix.lower() == photo.suffix.lower()
    was_touched = os.name == "nt" or status.st_ctime_ns >= written  # Windows keeps no such time.
    return is_same_kind and status.st_mtime_ns <= written and was_touched
