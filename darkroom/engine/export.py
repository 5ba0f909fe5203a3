"""Renders a photo at full size and writes it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from darkroom.edit.recipe import Rendition
from darkroom.engine.models import model_files, with_measurements
from darkroom.engine.options import ExportOptions
from darkroom.engine.output import Encoding, develop
from darkroom.engine.paths import check_destination, identity
from darkroom.engine.pipeline import Pipeline, Plan, ignore_progress
from darkroom.errors import DarkroomError
from darkroom.files.encode import write_image
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import COLOR_SPACES, SRGB
from darkroom.methods.crop.framing import framing
from darkroom.methods.regions.selection import Selection, live_regions
from darkroom.methods.stage import Progress

_RENDERING = 0.9
"""The share of the progress bar that comes before the encoder."""


def export(
    pipeline: Pipeline,
    source: Path,
    edit: Rendition,
    path: Path,
    options: ExportOptions,
    progress: Progress | None,
) -> tuple[str, ...]:
    report = progress or ignore_progress
    format = options.format_of(path)
    depth = options.depth_in(format)
    check_destination(path, [source, *model_files(edit)], overwrite=options.overwrite)
    frame = framing(pipeline.picture.size, edit.crop, options.size)
    if max(frame.size) > format.max_side:
        raise DarkroomError(f"{path}: {format.title} holds at most {format.max_side} pixels a side")

    linear = depth == 32
    plan = _planned(pipeline, edit, linear, lambda done: report(0))
    encoding = Encoding(
        SRGB if linear else COLOR_SPACES[options.color_space], depth, format.has_alpha
    )
    pixels = develop(
        plan,
        frame,
        View.whole(frame.size),
        pipeline.picture.alpha,
        encoding,
        lambda done: report(done * _RENDERING),
        keep=False,
    )
    return write_image(
        path,
        pixels,
        format,
        color_space=options.color_space,
        quality=options.quality,
        metadata_from=None if options.strip_metadata or identity(source) is None else source,
        strip_gps=options.strip_gps,
        overwrite=options.overwrite,
        check=lambda: report(_RENDERING),
    )


def _planned(pipeline: Pipeline, edit: Rendition, linear: bool, check: Progress) -> Plan:
    """Strokes depend on the photo alone, so they are solved while the models are measured."""
    with ThreadPoolExecutor(1, "darkroom-strokes") as beside:
        if any(region.strokes for region in live_regions(edit)):
            beside.submit(Selection.of, edit, pipeline.original(progress=check))
        return pipeline.plan(with_measurements(edit), linear=linear, progress=check)
