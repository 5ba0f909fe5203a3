"""The open photo's pixels, which only workers may touch."""

import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.imaging.geometry import Size
from darkroom.ui.work import engine

if TYPE_CHECKING:
    from darkroom.engine.photo import Photo
    from darkroom.engine.pipeline import Pipeline


@dataclass(frozen=True)
class Facts:
    size: Size
    hdr: bool = False
    raw: bool = False
    warnings: tuple[str, ...] = ()


class Source:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._photo: Photo | None = None
        self._opening = threading.Lock()

    def photo(self) -> "Photo":
        """Decoded by the first worker that asks."""
        with self._opening:
            if self._photo is None:
                self._photo = engine.photo.Photo.open(self.path)
            return self._photo

    def pipeline(self) -> "Pipeline":
        return engine.photo.pipeline_of(self.photo())

    def facts(self) -> Facts:
        photo, readings = self.photo(), engine.readings
        return Facts(
            photo.size, readings.is_hdr(photo), readings.is_raw(photo), tuple(photo.warnings)
        )
