"""The open photo's pixels, which only workers may touch."""

import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.process import choices
from darkroom.engine import interface as engine
from darkroom.files.sensor.facts import WHOLE, Camera
from darkroom.files.sensor.optics import Box
from darkroom.imaging.geometry import Size

if TYPE_CHECKING:
    from darkroom.engine.interface import Photo, Pipeline


@dataclass(frozen=True)
class Facts:
    size: Size
    hdr: bool = False
    raw: bool = False
    warnings: tuple[str, ...] = ()
    size_with_margins: Size = (0, 0)
    box: Box = WHOLE
    """The camera's crop."""
    as_shot: tuple[float, float] | None = None
    """The kelvin and tint of a colour RAW."""
    orientation: int = 1

    def size_for(self, edit: PlainEdit) -> Size:
        return self.size if choices(edit).crops_as_the_camera else self.size_with_margins


class Source:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._photo: Photo | None = None
        self._opening = threading.Lock()

    def photo(self) -> "Photo":
        """Decoded by the first worker that asks."""
        with self._opening:
            if self._photo is None:
                self._photo = engine.open_photo(self.path)
            return self._photo

    def pipeline(self) -> "Pipeline":
        return engine.workshop().pipeline_of(self.photo())

    def pipeline_for(self, edit: Rendition) -> "Pipeline":
        """Without the removals that cannot be made, of which the user has been told."""
        return self.pipeline().for_edit(engine.workshop().fillable(self.pipeline(), edit))

    def forget(self) -> None:
        """Its fits hold the tasks that made them, and so itself."""
        if self._photo:
            self.pipeline().cache.clear()

    def camera(self) -> Camera:
        return engine.read_camera(self.path)

    def facts(self) -> Facts:
        picture = self.pipeline().picture
        sensor = picture.sensor
        return Facts(
            picture.size,
            picture.kind == "hdr",
            picture.kind == "raw",
            picture.warnings,
            picture.size_with_margins,
            sensor.box if sensor else WHOLE,
            engine.workshop().balance_as_shot(self.photo()),
            picture.orientation,
        )
