"""The photos that one edit has been used on, so that it is saved with the right one's answers."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.files.sidecars.sidecar import SUFFIX
from darkroom.files.stamps import fingerprint

if TYPE_CHECKING:
    from darkroom.methods.stage import Answered

_MOST_PHOTOS = 64


@dataclass(frozen=True)
class Uses:
    loaded_from: str = ""
    photos: "dict[str, Answered]" = field(default_factory=dict)
    """By their real paths, the latest last."""

    def and_on(self, photo: Path, answered: "Answered") -> "Uses":
        name = os.path.realpath(photo)
        others = [pair for pair in self.photos.items() if pair[0] != name]
        return replace(self, photos=dict([*others[-_MOST_PHOTOS:], (name, answered)]))

    def for_file(self, path: Path, *, holds_answers: bool) -> "Answered | None":
        """A sidecar takes its own photo's, and any other file the latest photo's."""
        if path.name.endswith(SUFFIX):
            own = Path(os.path.realpath(os.fspath(path).removesuffix(SUFFIX)))
            if os.fspath(own) in self.photos:
                return self.photos[os.fspath(own)]
            mark = fingerprint(own)
            copies = (one for one in self.photos if mark and fingerprint(Path(one)) == mark)
            return self.photos.get(next(copies, ""))
        if holds_answers and os.path.realpath(path) == self.loaded_from:
            return None  # Trying a saved edit on another photo does not make it that photo's.
        return next(reversed(self.photos.values()), None)
