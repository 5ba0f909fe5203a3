"""Write finished pixels to a file, with their profile and the source photo's metadata."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from darkroom.errors import DarkroomError
from darkroom.files.atomic import already_exists, write_whole
from darkroom.files.bands import Unrendered, bands
from darkroom.files.color.profiles import Destination
from darkroom.files.formats import Format
from darkroom.files.metadata import ifd
from darkroom.files.metadata.faces import Place
from darkroom.files.metadata.panorama import WHOLE, Part
from darkroom.files.metadata.resolution import Resolution, of_exif
from darkroom.files.metadata.tags import Export
from darkroom.files.origin import Origin
from darkroom.files.originals import never_overwritten
from darkroom.files.writers import Metadata, Options, encoder_for
from darkroom.imaging.arrays import Pixels, Plane

SAMPLE_TYPES = {8: np.uint8, 16: np.uint16, 32: np.float32}


def write_image(
    path: Path,
    pixels: Pixels | Unrendered,
    format: Format,
    *,
    color_space: str = "srgb",
    quality: int = 92,
    metadata_from: Origin | None = None,
    resolution: Resolution | None = None,
    part: Part | None = WHOLE,
    place: Place | None = None,
    gain_map: Plane | None = None,
    destination: Destination | None = None,
    artist: str = "",
    copyright: str = "",
    kind: str = "",
    strip_gps: bool = False,
    overwrite: bool = False,
    check: Callable[[], None] = lambda: None,
) -> tuple[str, ...]:
    """Write the file whole or not at all, and return any warnings.

    `pixels` are RGB or straight RGBA, encoded in `color_space`; for EXR, linear Rec.709 floats.
    `part` is what they show of the source, for a panorama's tags, and `place` is where each of
    its points has gone, for the faces that are marked on it.
    An EXR with a `kind` is a new photo, which opens as that and keeps its metadata.
    `check` may raise to cancel, up to the moment when the file takes its place.
    """
    _refuse_the_impossible(path, pixels, format, metadata_from, overwrite)
    check()
    metadata = Metadata()
    embedded = metadata_from.embedded if metadata_from else None
    if (embedded or artist or copyright) and (kind or format.name != "exr"):
        from darkroom.files.metadata.exiv.exporting import metadata_for_export

        size = pixels.shape[1], pixels.shape[0]
        export = Export(
            size,
            format,
            "" if destination else color_space,
            strip_gps,
            resolution,
            part,
            artist,
            copyright,
            place,
        )
        source = metadata_from.now() if metadata_from else path
        metadata = metadata_for_export(source, embedded, export)
        check()
    if gain_map is not None:
        from darkroom.files.writers import ultra_hdr

        second = ultra_hdr.map_picture(gain_map)
        metadata = replace(metadata, xmp=ultra_hdr.announcing(metadata.xmp, second))
    options = Options(
        color_space,
        quality,
        metadata,
        resolution or of_exif(ifd.parse(metadata.exif)),
        destination,
        kind,
    )
    try:
        if format.name in ("png", "tiff"):
            from darkroom.files.writers import png, tiff

            write = partial(png.write if format.name == "png" else tiff.write, pixels, options)
            write_whole(path, write, overwrite=overwrite, check=check)
            return metadata.warnings
        if format.name == "jpeg" and isinstance(pixels, Unrendered):
            from darkroom.files.writers import jpeg

            data = jpeg.encode(pixels, options)  # It never holds the whole picture.
        else:
            data = _encoded(path, pixels[:], format, options)
        if gain_map is not None:
            data = ultra_hdr.joined(data, second)
    except ValueError as error:
        raise DarkroomError(f"{path.name}: cannot be encoded: {error}") from error
    except MemoryError as error:
        raise DarkroomError(f"{path.name}: not enough memory to write it") from error
    check()
    write_whole(path, data, overwrite=overwrite, check=check)
    return metadata.warnings


def _encoded(path: Path, pixels: Pixels, format: Format, options: Options) -> bytes | memoryview:
    try:
        if pixels.shape[2] == 4 and not format.has_alpha and options.model == "rgb":
            pixels = _over_white(pixels)
        return encoder_for(format)(np.ascontiguousarray(pixels), options)
    except (RuntimeError, ValueError, OSError) as error:
        detail = " ".join(str(error).split())
        raise DarkroomError(f"{path.name}: cannot be encoded: {detail}") from error


def _refuse_the_impossible(
    path: Path, pixels: Pixels | Unrendered, format: Format, source: Origin | None, overwrite: bool
) -> None:
    halves = [np.float16] * (format.name == "exr")
    if pixels.dtype not in [*(SAMPLE_TYPES[depth] for depth in format.depths), *halves]:
        raise DarkroomError(f"{path.name}: {format.title} cannot hold {pixels.dtype} samples")
    if max(pixels.shape[:2]) > format.max_side:
        raise DarkroomError(
            f"{path.name}: {format.title} allows at most {format.max_side} pixels a side"
        )
    if not os.path.lexists(path):
        return
    if source and source.is_at(path):
        raise never_overwritten(path)
    if not overwrite:
        raise already_exists(path)  # Only to save the encoding: `write_whole` is the real guard.


def _over_white(pixels: Pixels) -> Pixels:
    flat = np.empty((*pixels.shape[:2], 3), np.uint8)
    for rows in bands(pixels):
        ink = (255 - pixels[rows, :, :3]).astype(np.uint16) * pixels[rows, :, 3:]
        flat[rows] = 255 - (ink + 127) // 255
    return flat
