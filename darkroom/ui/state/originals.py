"""Keeps every write in the window from replacing a photo of the open shoot."""

import os
from pathlib import Path

from darkroom.files.listing import PHOTO_EXTENSIONS
from darkroom.files.originals import was_made_here
from darkroom.files.sidecars.notes import Frames
from darkroom.files.stamps import identity
from darkroom.ui.state.listing import Listing
from darkroom.ui.state.shoot import Shoot


class ShootGuard:
    """Workers call it. It reads the disk only when a photo is about to be replaced."""

    def __init__(self, shoot: Shoot, listing: Listing) -> None:
        self._shoot, self._listing = shoot, listing
        self._known: tuple[Frames, set[str]] = {}, set()

    def __call__(self, path: Path) -> bool:
        target = Path(os.path.realpath(path))
        if target.suffix.lower() not in PHOTO_EXTENSIONS or identity(target) is None:
            return False
        folder = self._listing.folder  # Some of its photos may not be listed yet.
        is_in_folder = folder is not None and identity(folder) == identity(target.parent)
        is_in_shoot = is_in_folder or os.fspath(target).casefold() in self._photos()
        return is_in_shoot and not was_made_here(target)

    def _photos(self) -> set[str]:
        if (frames := self._shoot.frames) is not self._known[0]:
            photos = (one for photo, twins in frames.items() for one in (photo, *twins))
            self._known = frames, {os.path.realpath(one).casefold() for one in photos}
        return self._known[1]
