"""Stitch a panorama: lay it out on small copies, then paint one frame at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from darkroom.engine.merging.corners import with_corners_filled
from darkroom.engine.merging.frames import Frame, Merged, Small
from darkroom.engine.merging.options import MergeOptions
from darkroom.engine.merging.survey import refuse_strays
from darkroom.errors import DarkroomError
from darkroom.files.readers.stored import MAX_PIXELS
from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import blur, size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.memory import give_back_freed_blocks
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.merge.features import largest_group, links_among
from darkroom.methods.merge.filled import enlarged, largest_inside
from darkroom.methods.panorama.cameras import cameras_of
from darkroom.methods.panorama.layout import Layout, laid_out
from darkroom.methods.panorama.painting import paint
from darkroom.methods.panorama.surface import Surface, surface_for
from darkroom.methods.stage import Progress


class Panorama:
    """What is found out is kept, so that another projection or size is quick to try."""

    def __init__(self, paths: Sequence[Path], progress: Progress) -> None:
        def look(index: int) -> Small:
            progress(0.2 * index / len(paths))
            small = Small.of(paths[index])
            small.features  # noqa: B018 - on this thread.
            return small

        self._smalls = smalls = parallel_map(look, range(len(paths)))
        links = links_among([one.features for one in smalls], lambda: progress(0.2))
        group = largest_group(links, len(paths))
        if len(group) < 2:
            names = ", ".join(one.name for one in paths[:6]) + "…" * (len(paths) > 6)
            raise DarkroomError(f"{names}: no two of these overlap enough to be stitched")
        self.strays = tuple(path for n, path in enumerate(paths) if n not in group)
        self._cameras, self._links = cameras_of(links, group[0], lambda: progress(0.25))
        by_light = sorted(group, key=lambda n: smalls[n].light.mean(dtype=np.float32))
        self._finish = smalls[by_light[len(group) // 2]].finish
        self._layouts: dict[str, Layout] = {}

    def stitched(self, options: MergeOptions, progress: Progress) -> Merged:
        if not options.skip_strays:
            refuse_strays(self.strays, "no overlap with the other frames was found")
        cameras, smalls = self._cameras, self._smalls
        sizes = [size_of(smalls[frame].light[..., 0]) for frame in cameras]
        surface = surface_for([*cameras.values()], sizes, options.projection)
        native = float(np.median([one.focal * smalls[n].side for n, one in cameras.items()]))
        _refuse_too_large(surface, native, options.size)
        if (layout := self._layouts.get(options.projection)) is None:
            layout = self._layouts[options.projection] = laid_out(
                {frame: smalls[frame].light for frame in cameras},
                cameras, self._links, surface, self._finish.white,
                lambda done: progress(0.3 + 0.2 * done),
            )  # fmt: skip
        kept = _kept(layout, surface, options.edges)
        longer = max(enlarged(kept, surface.size_at(native)).slices, key=lambda s: s.stop - s.start)
        scale = min((options.size or math.inf) / (longer.stop - longer.start), 1)
        window = enlarged(kept, surface.size_at(native * scale))
        canvas = np.zeros((window.height, window.width, 3), np.float16)
        for done, (index, layer) in enumerate(layout.layers.items()):
            small, reached = smalls[index], 0.5 + 0.5 * done / len(layout.layers)
            frame = Frame(small.path, max(round(small.side * scale), 16) if scale < 1 else None)
            paint(canvas, window, layer, frame.read, frame.size, lambda at=reached: progress(at))  # type: ignore[misc]
            del frame
            give_back_freed_blocks()
        merged = replace(
            self._finish.applied(canvas), strays=self.strays, tags=_tags(surface, window)
        )
        if options.edges == "crop" or layout.filled[kept.slices].all():
            return merged
        merged = replace(merged, alpha=_alpha(layout.filled[kept.slices], window))
        return with_corners_filled(merged, progress) if options.edges == "fill" else merged


def _refuse_too_large(surface: Surface, radius: float, side: int | None) -> None:
    width, height = surface.size_at(radius)
    fitting = int(max(width, height) * (MAX_PIXELS / (width * height)) ** 0.5) // 100 * 100
    if width * height > MAX_PIXELS and (side is None or side > fitting):
        raise DarkroomError(
            f"the panorama would be {width} x {height}, or {width * height / 1e6:.0f} megapixels, "
            f"and the limit is {MAX_PIXELS // 1_000_000}. A size of {fitting} would fit"
        )


def _kept(layout: Layout, surface: Surface, edges: str) -> View:
    filled = layout.filled
    if edges != "crop":
        return View(size_of(filled), *cv2.boundingRect(filled.astype(np.uint8)))
    all_round = filled & filled.all(axis=1, keepdims=True)
    return largest_inside(all_round if surface.wraps and all_round.any() else filled)


def _alpha(filled: Array, window: View) -> Array:
    soft = (255 * blur(filled.astype(np.float32), 0.7)).astype(np.uint8)
    return (cv2.resize(soft, (window.width, window.height)) > 140) * np.uint16(65535)


def _tags(surface: Surface, window: View) -> tuple[tuple[str, str], ...]:
    """Google's, by which a viewer knows a full circle, and so does Darkroom."""
    if not (surface.wraps and window.width == window.frame[0]):
        return ()
    is_sphere, radius = surface.projection == "spherical", window.width / (2 * np.pi)
    tags = {
        "ProjectionType": "equirectangular" if is_sphere else "cylindrical",
        "FullPanoWidthPixels": window.width,
        "FullPanoHeightPixels": window.width // 2,
        "CroppedAreaImageWidthPixels": window.width,
        "CroppedAreaImageHeightPixels": window.height,
        "CroppedAreaLeftPixels": 0,
        "CroppedAreaTopPixels": round((surface.low[1] + is_sphere * np.pi / 2) * radius) + window.y,
    }
    return tuple((f"Xmp.GPano.{name}", str(value)) for name, value in tags.items())
