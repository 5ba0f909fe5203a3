"""Renders a photo at full size and writes it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import changes_nothing
from darkroom.engine.exporting.headroom import headroom
from darkroom.engine.exporting.names import is_twin
from darkroom.engine.exporting.options import ExportOptions
from darkroom.engine.exporting.room import check_room
from darkroom.engine.exporting.sheet import COARSE_DPI, finished, layout
from darkroom.engine.models.slots import model_files, with_measurements
from darkroom.engine.paths import check_destination
from darkroom.engine.rendering.masks import not_found, with_answers
from darkroom.engine.rendering.output import Encoding, render_window
from darkroom.engine.rendering.pipeline import Pipeline, Plan
from darkroom.errors import DarkroomError
from darkroom.files.bands import Unrendered
from darkroom.files.color.profiles import Destination
from darkroom.files.encode import write_image
from darkroom.files.interpret import CHANNELS
from darkroom.files.metadata.faces import Place
from darkroom.files.origin import Origin
from darkroom.files.originals import guarding, note_made, sparing
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import COLOR_SPACES, SRGB
from darkroom.methods.look.grain import grain
from darkroom.methods.selection.expression import Selected, live_regions, ready_solver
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
    photo = source.now()
    inputs = photo, *model_files(edit), Path(options.watermark_file), Path(options.profile)
    with sparing(inputs), guarding(lambda one: is_twin(one, photo) and one.exists()):
        warnings = _export(pipeline, source, edit, path, options, progress)
    note_made(path, photo)
    return warnings


def _export(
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
    check_destination(path, overwrite=options.overwrite)
    destination = (
        Destination.read(Path(options.profile), options.intent) if options.profile else None
    )
    is_rgb = destination is None or destination.model == "rgb"
    if not is_rgb and format.name not in ("jpeg", "tiff", "pdf"):
        raise DarkroomError(f"{path}: a CMYK or grey profile needs a JPEG, a TIFF or a PDF")
    pipeline = pipeline.for_edit(edit)
    sheet = layout(pipeline.framing(edit).size, options)
    frame = pipeline.framing(edit, sheet.side)
    width, height = sheet.around(frame.size)
    if max(width, height) > format.max_side:
        raise DarkroomError(f"{path}: {format.title} holds at most {format.max_side} pixels a side")
    check_room(source.path, (width, height), format, depth)

    linear, alpha = depth == 32, pipeline.picture.alpha
    plan = _planned(pipeline, edit, linear, lambda done: report())
    notes = not_found(with_answers(pipeline, replace(edit.as_developed(), regions=edit.regions)))
    stored = Encoding(
        SRGB if linear else COLOR_SPACES[options.color_space], depth, format.has_alpha and is_rgb
    )
    encoding = replace(stored, space=COLOR_SPACES["prophoto"], depth=16) if destination else stored

    def render(top: int, bottom: int) -> Pixels:
        def advance(done: float) -> None:
            report(_RENDERING * (top + done * (bottom - top)) / frame.size[1])

        band = View(frame.size, 0, top, frame.size[0], bottom - top)
        return render_window(plan, frame, band, alpha, encoding, advance, keep=False)

    rows = finished(render, frame.size, sheet, options, None if linear else encoding.space)

    def converted(top: int, bottom: int) -> Pixels:
        pixels = rows(top, bottom)
        return destination.convert(pixels, stored.dtype.name) if destination else pixels

    gain_map = headroom(pipeline, with_measurements(edit), frame) if options.hdr else None
    if options.hdr and gain_map is None:
        notes.append("it holds nothing brighter than white, so it has no gain map")
    if options.paper and sheet.dpi and sheet.dpi < min(COARSE_DPI, options.dpi or COARSE_DPI):
        notes.append(f"on this paper it has only {sheet.dpi:.0f} dots an inch")
    own = pipeline.picture.resolution
    own = own[::-1] if own and frame.is_sideways else own
    channels = (
        stored.channels(alpha) if is_rgb else CHANNELS[destination.model if destination else "rgb"]
    )
    warnings = write_image(
        path,
        Unrendered((height, width, channels), stored.dtype, converted),
        format,
        color_space=options.color_space,
        quality=options.quality,
        metadata_from=replace(source, embedded=None) if options.strip_metadata else source,
        resolution=(sheet.dpi, sheet.dpi) if sheet.dpi else own,
        part=None if sheet.paper else frame.part,
        place=Place(pipeline.picture.orientation, frame.from_photo, frame.size),
        gain_map=gain_map,
        destination=destination,
        artist=options.artist,
        copyright=options.copyright,
        strip_gps=options.strip_gps,
        overwrite=options.overwrite,
        check=report,
    )
    return (*(f"{source.path.name}: {note}" for note in notes), *warnings)


def _planned(pipeline: Pipeline, edit: Rendition, linear: bool, check: Progress) -> Plan:
    """What depends on the photo alone is fitted while the models are measured."""
    photo, look = pipeline.original(progress=check), edit.look
    with ThreadPoolExecutor(4, "darkroom-head-start") as beside:
        if not all(map(changes_nothing, live_regions(edit))):
            beside.submit(ready_solver, edit, photo)
            beside.submit(Selected.of, edit, photo)
        if look.enabled and look.model and look.amount and not linear:
            beside.submit(pipeline.ready_look, edit, check)
        if look.enabled and look.model and look.protect_skin and not look.skin:
            beside.submit(photo.fit, skin_by_faces)
        measured = with_measurements(edit)
        beside.submit(grain, measured, photo)
        return pipeline.plan(measured, linear=linear, progress=check)
