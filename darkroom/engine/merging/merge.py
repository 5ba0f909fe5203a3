"""Any merge, from its frames to a file or a preview."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

import cv2
import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.engine.merging.bracket import bracketed
from darkroom.engine.merging.focus import stacked
from darkroom.engine.merging.frames import Merged
from darkroom.engine.merging.options import SUFFIXES, MergeOptions
from darkroom.engine.merging.panorama import Panorama
from darkroom.engine.merging.survey import Survey, refuse_strays, survey
from darkroom.engine.paths import check_destination
from darkroom.engine.rendering.output import Encoding, render_window
from darkroom.engine.rendering.pipeline import Pipeline, ignore_progress
from darkroom.errors import DarkroomError
from darkroom.files.bands import Unrendered
from darkroom.files.encode import write_image
from darkroom.files.formats import FORMATS
from darkroom.files.metadata.exiv.embedded import with_xmp
from darkroom.files.metadata.faces import Place
from darkroom.files.origin import Origin
from darkroom.files.originals import note_made, refuse_an_original, sparing
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import COLOR_SPACES
from darkroom.methods.stage import Progress

_NAMES = {"bracket": "hdr", "panorama": "panorama", "focus": "stack"}
_MERGING = 0.8
"""The share of the progress bar that comes before the file."""


class Merge:
    """Some frames. What a preview finds out about them serves the merge itself."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = [*{os.path.realpath(path): path for path in paths}.values()]
        if len(self.paths) < 2:
            raise DarkroomError("a merge needs at least two different photos")
        self._survey: Survey | None = None
        self._panorama: Panorama | None = None

    def survey(self, progress: Progress) -> Survey:
        self._survey = self._survey or survey(self.paths, progress)
        return self._survey

    def preview(
        self, options: MergeOptions, side: int, progress: Progress
    ) -> tuple[Pixels, Merged]:
        """The result as it will open."""
        with _within_memory("the preview"):
            merged = self._merged(replace(options, size=side), progress)
            return _as_it_opens(merged, Encoding(), progress)[:], merged

    def save(
        self,
        output: Path,
        options: MergeOptions,
        *,
        overwrite: bool = False,
        progress: Progress = ignore_progress,
    ) -> tuple[str, ...]:
        """Writes it whole or not at all, and returns any warnings. `progress` may raise."""
        furthest = 0.0

        def report(done: float) -> None:
            nonlocal furthest
            progress(furthest := max(furthest, done))

        with sparing(self.paths), _within_memory(output.name):
            refuse_an_original(output)
            if output.suffix.lower() not in SUFFIXES:
                raise DarkroomError(f"{output.name}: a merge's name must end in .tif or .exr")
            check_destination(output, overwrite=overwrite)
            merged = self._merged(options, lambda done: report(_MERGING * done))
            source = next(one for one in self.paths if one not in merged.strays)
            warnings = _write(
                merged, source, output, options, overwrite,
                lambda done: report(_MERGING + 0.19 * done),
            )  # fmt: skip
        note_made(output, source, is_new_photo=True)
        progress(1.0)
        return (*(f"{one.name}: left out of the merge" for one in merged.strays), *warnings)

    def free_name(self, kind: str, suffix: str) -> Path:
        first = self.paths[0]
        stem = f"{first.stem}-{_NAMES[kind]}"
        names = (first.with_name(f"{stem}{f'-{n}' * (n > 1)}{suffix}") for n in count(1))
        return next(name for name in names if not os.path.lexists(name))

    def _merged(self, options: MergeOptions, progress: Progress) -> Merged:
        if options.kind == "panorama":
            self._panorama = self._panorama or Panorama(self.paths, progress)
            return self._panorama.stitched(options, progress)
        strays = self.survey(progress).strays
        if not options.skip_strays or len(strays) > len(self.paths) - 2:
            refuse_strays(strays, f"not the same view as {self._usual(strays).name}")
        paths = [one for one in self.paths if one not in strays]
        if options.kind == "focus":
            return replace(stacked(paths, options.size, progress), strays=strays)
        merged = bracketed(paths, options.size, progress, crops=options.edges == "crop")
        return replace(merged, strays=strays)

    def _usual(self, strays: Sequence[Path]) -> Path:
        return next(one for one in self.paths if one not in strays)


@contextmanager
def _within_memory(name: str) -> Iterator[None]:
    try:
        yield
    except (MemoryError, cv2.error) as error:
        if isinstance(error, cv2.error) and error.code != cv2.Error.StsNoMem:
            raise
        raise DarkroomError(f"{name}: not enough memory to merge") from error


def _as_it_opens(merged: Merged, encoding: Encoding, progress: Progress) -> Unrendered:
    pipeline = Pipeline(merged.picture(), 64 * 2**20)
    plan, framing = pipeline.plan(Rendition(), progress=progress), pipeline.framing(Rendition())
    width, height = framing.size

    def rows(top: int, bottom: int) -> Pixels:
        band = View(framing.size, 0, top, width, bottom - top)
        return render_window(
            plan,
            framing,
            band,
            merged.alpha,
            encoding,
            lambda _: progress(top / height),
            keep=False,
        )

    return Unrendered((height, width, encoding.channels(merged.alpha)), encoding.dtype, rows)


def _write(
    merged: Merged,
    source: Path,
    output: Path,
    options: MergeOptions,
    overwrite: bool,
    progress: Progress,
) -> tuple[str, ...]:
    origin, is_panorama = Origin.of(source), options.kind == "panorama"
    assert origin.embedded is not None
    # No lens's profile describes a panorama.
    tags = dict(merged.tags) | ({"Xmp.aux.IsMergedPanorama": "True"} if is_panorama else {})
    space = "srgb" if merged.is_srgb else "prophoto"
    format = FORMATS[SUFFIXES[output.suffix.lower()]]
    pixels: Pixels | Unrendered = merged.light
    if format.name == "tiff":
        pixels = _as_it_opens(merged, Encoding(COLOR_SPACES[space], 16, True), progress)
    elif merged.alpha is not None:
        pixels = np.dstack([merged.light, (merged.alpha > 0).astype(np.float16)])
    return write_image(
        output,
        pixels,
        format,
        color_space=space,
        metadata_from=replace(origin, embedded=with_xmp(origin.embedded, tags)),
        place=Place(1, lambda x, y: (-1, -1), (1, 1)),  # One frame's marked faces lie elsewhere.
        kind=merged.kind,
        overwrite=overwrite,
        check=lambda: progress(0.5 * (format.name == "exr")),
    )
