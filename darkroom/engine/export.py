"""Renders a photo at full size and writes it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from darkroom.edit.recipe import Rendition
from darkroom.engine.headroom import headroom
from darkroom.engine.masks import not_found, with_answers
from darkroom.engine.models import model_files, with_measurements
from darkroom.engine.options import ExportOptions
from darkroom.engine.output import Encoding, develop
from darkroom.engine.paths import check_destination
from darkroom.engine.pipeline import Pipeline, Plan
from darkroom.engine.room import check_room
from darkroom.errors import DarkroomError
from darkroom.files.bands import Unrendered
from darkroom.files.encode import write_image
from darkroom.files.origin import Origin
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import COLOR_SPACES, SRGB
from darkroom.methods.regions.selection import Selection, live_regions
from darkroom.methods.skin import skin_by_faces
from darkroom.methods.stage import Progress

_RENDERING = 0.9
"""The share of the progress bar that comes before the encoder."""


def export(
    pipeline: Pipeline,
    source: Origin,
    edit: Rendition,
    path: Path,
    options: ExportOptions,
    progress: Progress | None,
) -> tuple[str, ...]:
    furthest = 0.0

    def report(done: float = 0) -> None:
        nonlocal furthest
        furthest = max(furthest, done)
        if progress:
            progress(furthest)

    format = options.format_of(path)
    depth = options.depth_in(format)
    check_destination(path, [source.now(), *model_files(edit)], overwrite=options.overwrite)
    pipeline = pipeline.for_edit(edit)
    frame = pipeline.framing(edit, options.size)
    if max(frame.size) > format.max_side:
        raise DarkroomError(f"{path}: {format.title} holds at most {format.max_side} pixels a side")

    check_room(source.path, frame.size, format, depth)
    linear = depth == 32
    plan = _planned(pipeline, edit, linear, lambda done: report())
    in_vain = not_found(with_answers(pipeline, Rendition(regions=edit.regions)))
    encoding = Encoding(
        SRGB if linear else COLOR_SPACES[options.color_space], depth, format.has_alpha
    )
    (width, height), alpha = frame.size, pipeline.picture.alpha
    resolution = pipeline.picture.resolution

    def render(top: int, bottom: int) -> Pixels:
        def advance(done: float) -> None:
            report(_RENDERING * (top + done * (bottom - top)) / height)

        band = View(frame.size, 0, top, width, bottom - top)
        return develop(plan, frame, band, alpha, encoding, advance, keep=False)

    gain_map, notes = None, [f"{source.path.name}: {missing}" for missing in in_vain]
    if options.hdr and (gain_map := headroom(pipeline, with_measurements(edit), frame)) is None:
        notes.append(
            f"{source.path.name}: it holds nothing brighter than white, so it has no gain map"
        )
    warnings = write_image(
        path,
        Unrendered((height, width, encoding.channels(alpha)), encoding.dtype, render),
        format,
        color_space=options.color_space,
        quality=options.quality,
        metadata_from=replace(source, embedded=None) if options.strip_metadata else source,
        resolution=resolution[::-1] if resolution and frame.is_sideways else resolution,
        part=frame.part,
        gain_map=gain_map,
        strip_gps=options.strip_gps,
        overwrite=options.overwrite,
        check=report,
    )
    return (*notes, *warnings)


def _planned(pipeline: Pipeline, edit: Rendition, linear: bool, check: Progress) -> Plan:
    """Strokes and skin depend on the photo alone, so they are found while models are measured."""
    photo, look = pipeline.original(progress=check), edit.look
    with ThreadPoolExecutor(2, "darkroom-head-start") as beside:
        if any(region.selects for region in live_regions(edit)):
            beside.submit(Selection.of, edit, photo)
        if look.enabled and look.model and look.protect_skin and not look.skin:
            beside.submit(photo.fit, skin_by_faces)
        return pipeline.plan(with_measurements(edit), linear=linear, progress=check)
