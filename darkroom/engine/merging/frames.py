"""A merge's sources, as they open with no edit, and the picture that is made of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np

from darkroom.edit.camera import Raw
from darkroom.edit.plain import Rendition
from darkroom.engine.rendering.output import framed
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.bands import bands
from darkroom.files.decode import read_picture, read_size, read_small
from darkroom.files.picture import Kind, Picture
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.spaces import SRGB
from darkroom.methods.develop.stage import develop, developer
from darkroom.methods.merge.features import Features, features_of

SMALL_SIDE = 1024
_CACHE_BYTES = 64 * 2**20


class Frame:
    """Its light is the scene's: a RAW gets its camera's tones only once the frames are one."""

    def __init__(self, path: Path, side: int | None = None) -> None:
        picture = read_small(path, side) if side else read_picture(path)
        self._pipeline = Pipeline(picture, _CACHE_BYTES)
        self._plan = self._pipeline.plan(Rendition(), before=develop)
        self._framing = self._pipeline.framing(Rendition(), side)
        self.size, self.picture = self._framing.size, picture

    def read(self, view: View) -> Planes:
        return framed(lambda part: self._plan.render(part, keep=False), self._framing, view)

    def whole(self) -> Pixels:
        light, whole = np.empty((*self.size[::-1], 3), np.float32), View.whole(self.size)

        def fill(tile: View) -> None:
            light[tile.slices] = cv2.merge([*self.read(tile)])

        parallel_map(fill, self._plan.tiles(whole))
        return light

    def finish(self) -> "Finish":
        sensor = self.picture.sensor
        step = developer(self._plan.scene, Raw().rendering) if sensor else None
        white = min(sensor.clips_at, 1e9) if sensor else 1e9 if self.picture.kind == "hdr" else 1
        is_srgb = not sensor and np.allclose(self.picture.matrix, SRGB.to_working, atol=0.01)
        return Finish("developed" if step else self.picture.kind, step, white, is_srgb)


@dataclass(frozen=True)
class Finish:
    """What makes merged light look as one of its frames does."""

    kind: Kind
    develop: Callable[[Planes], Planes] | None
    white: float
    is_srgb: bool

    def applied(self, light: Pixels) -> "Merged":
        """`light`, in the working space, is used up."""
        halves = light if light.dtype == np.float16 else np.empty(light.shape, np.float16)
        matrix = SRGB.from_working.astype(np.float32)

        def convert(rows: slice) -> None:
            band = light[rows].astype(np.float32)
            if self.develop:
                band = cv2.merge([*self.develop(np.array(cv2.split(band)))])
            halves[rows] = cv2.transform(band, matrix).clip(-6e4, 6e4)

        parallel_map(convert, [*bands(light)])
        # Evening out can lift a dark frame's highlights past white, and they are then rolled off.
        passes_white = np.percentile(halves[::9, ::9, 1].astype(np.float32), 99.5) > 1.15
        kind = "developed" if self.kind == "display" and passes_white else self.kind
        return Merged(halves, kind, self.is_srgb)


@dataclass(frozen=True)
class Small:
    path: Path
    side: int
    """The longer one of the file."""
    light: Pixels
    finish: Finish

    @classmethod
    def of(cls, path: Path, side: int = SMALL_SIDE) -> "Small":
        frame = Frame(path, side)
        light = frame.whole().clip(0, 6e4).astype(np.float16)
        return cls(path, max(read_size(path)), light, frame.finish())

    @cached_property
    def features(self) -> Features:
        return features_of(luminance(np.moveaxis(self.light, 2, 0).astype(np.float32, order="C")))


@dataclass(frozen=True)
class Merged:
    light: Pixels
    """Linear Rec.709, in half floats or whole ones."""
    kind: Kind
    is_srgb: bool = False
    alpha: Array | None = None
    strays: tuple[Path, ...] = ()
    tags: tuple[tuple[str, str], ...] = ()
    """For its XMP."""

    def picture(self) -> Picture:
        """Half floats are read through a table, as whole numbers are, so nothing is copied."""
        picture = Picture(self.light, None, SRGB.to_working, self.alpha, self.kind)
        return picture.of_halves() if self.light.dtype == np.float16 else picture
