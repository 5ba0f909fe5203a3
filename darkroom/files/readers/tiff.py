"""TIFF and BigTIFF. Of several pages, the first that is not a thumbnail."""

from typing import BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TiffFile, TiffPage

from darkroom.files.metadata.resolution import of_tiff_tags
from darkroom.files.readers.exif import ADOBE_RGB, ADOBE_RGB_CODE
from darkroom.files.readers.stored import Stored, Truncated, Unreadable, check_size
from darkroom.imaging.arrays import Pixels

MODELS = {
    PHOTOMETRIC.MINISWHITE: ("gray", 1),
    PHOTOMETRIC.MINISBLACK: ("gray", 1),
    PHOTOMETRIC.PALETTE: ("rgb", 1),
    PHOTOMETRIC.RGB: ("rgb", 3),
    PHOTOMETRIC.YCBCR: ("rgb", 3),
    PHOTOMETRIC.SEPARATED: ("cmyk", 4),
    PHOTOMETRIC.CIELAB: ("lab", 3),
    PHOTOMETRIC.ICCLAB: ("lab", 3),
}
SENSOR_DATA = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
JPEG_COMPRESSIONS = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
RESOLUTION_TAGS = ("XResolution", "YResolution", "ResolutionUnit")
MAX_CHANNELS = 16
PAGES_SEARCHED = 8


def holds_raw(file: BinaryIO) -> bool:
    """Most RAW files are TIFFs, whose first page is only a preview."""
    if file.read(10)[8:] == b"CR":
        return True
    try:
        with _open(file) as tiff:
            page = tiff.pages.first
            if "DNGVersion" in page.tags or page.photometric in SENSOR_DATA:
                return True
            if "Make" not in page.tags:
                return False
            if page.is_reduced and ("SubIFDs" in page.tags or _main_page(tiff).is_reduced):
                return True
            page_pixels = page.imagewidth * page.imagelength
    except Exception:
        page_pixels = 0  # Cameras bend the format. If this is damage, decoding will say so.
    from darkroom.files.readers import raw

    # LibRaw also accepts some finished TIFFs that name a camera, but finds no more pixels in them.
    return raw.sensor_pixels(file) > 1.5 * page_pixels


def size(file: BinaryIO) -> tuple[int, int]:
    with _open(file) as tiff:
        page = _main_page(tiff)
        return page.imagewidth, page.imagelength


def read(file: BinaryIO, side: int | None) -> Stored:
    with _open(file) as tiff:
        page = _main_page(tiff)
        _check(page, tiff.filehandle.size)
        model, channels = MODELS[PHOTOMETRIC(page.photometric)]
        pixels, bits = _unsigned(_with_declared_alpha(_interleaved(page), channels, page), page)
        if page.photometric == PHOTOMETRIC.PALETTE:
            pixels, bits = _looked_up(pixels, page), 0
        else:
            _normalize(pixels, page, bits)
        is_float = page.dtype is not None and page.dtype.kind == "f"
        return Stored(
            "TIFF",
            pixels,
            model=model,
            bits=bits,
            depth=f"{page.bitspersample}-bit{' float' if is_float else ''}",
            premultiplied=EXTRASAMPLE.ASSOCALPHA in page.extrasamples,
            orientation=page.tags.valueof("Orientation", 1),
            icc=None if page.iccprofile is None else bytes(page.iccprofile),
            encoding=ADOBE_RGB if _declares_adobe_rgb(page) else None,
            resolution=of_tiff_tags(*map(page.tags.valueof, RESOLUTION_TAGS)),
        )


def _open(file: BinaryIO) -> TiffFile:
    file.seek(0)
    return tifffile.TiffFile(file)


def _main_page(tiff: TiffFile) -> TiffPage:
    if not tiff.pages:
        raise Truncated
    for _, page in zip(range(PAGES_SEARCHED), tiff.pages, strict=False):
        if not page.aspage().is_reduced:
            return page.aspage()
    return tiff.pages.first


def _check(page: TiffPage, file_size: int) -> None:
    if page.photometric not in MODELS or page.dtype is None or page.dtype.kind not in "buif":
        raise Unreadable("this kind of TIFF is not supported")
    if page.samplesperpixel > MAX_CHANNELS or page.imagedepth > 1:
        raise Unreadable("a TIFF of many channels or slices is not supported")
    if page.is_tiled:
        check_size(page.tilewidth, page.tilelength)
    # tifffile would fill a missing strip with black.
    pieces = list(zip(page.dataoffsets, page.databytecounts, strict=False))
    if not page.is_contiguous and len(pieces) < np.prod(page.chunked):
        raise Truncated
    if any(start + length > file_size for start, length in pieces):
        raise Truncated
    if not page.is_tiled and not all(start and length for start, length in pieces):
        raise Truncated


def _interleaved(page: TiffPage) -> Pixels:
    planes = page.asarray(squeeze=False)[:, 0]
    return planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)


def _with_declared_alpha(pixels: Pixels, channels: int, page: TiffPage) -> Pixels:
    """Any other extra sample may be a scanner's infrared, or a saved selection."""
    for place, kind in enumerate(page.extrasamples[: pixels.shape[2] - channels], channels):
        if kind in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA):
            if place > channels:
                pixels[..., channels] = pixels[..., place]
            return pixels[..., : channels + 1]
    return pixels[..., :channels]


def _unsigned(pixels: Pixels, page: TiffPage) -> tuple[Pixels, int]:
    """Floats or unsigned samples of at most 16 bits, and how many bits the integers use."""
    if pixels.dtype.kind == "f":
        return pixels, 0
    if pixels.dtype.kind == "b":
        return pixels.astype(np.uint8), 1
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8 * pixels.itemsize
    if pixels.dtype.kind == "i":
        if page.photometric != PHOTOMETRIC.CIELAB:
            pixels, bits = np.maximum(pixels, 0), bits - 1
        pixels = pixels.view(f"u{pixels.itemsize}")
    return ((pixels >> bits - 16).astype(np.uint16), 16) if bits > 16 else (pixels, bits)


def _looked_up(pixels: Pixels, page: TiffPage) -> Pixels:
    palette = np.asarray(page.colormap).T
    # The format asks for 16 bits, but some programs write 8.
    palette = palette.astype(np.uint16) * (257 if palette.max() < 256 else 1)
    colors = palette[pixels[..., 0]]
    if pixels.shape[2] == 1:
        return colors
    return np.dstack([colors, pixels[..., 1] * np.uint16(65535 // (len(palette) - 1))])


def _normalize(pixels: Pixels, page: TiffPage, bits: int) -> None:
    """Bring TIFF's own conventions to those of `Stored`, in place."""
    top = (1 << bits) - 1 if bits else 1
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        pixels[..., 0] = top - pixels[..., 0]
    elif page.photometric == PHOTOMETRIC.CIELAB and bits:
        pixels[..., 1:3] ^= 1 << bits - 1  # Its a* and b* are signed.
    elif page.photometric == PHOTOMETRIC.YCBCR and page.compression not in JPEG_COMPRESSIONS:
        import cv2

        pixels[..., :3] = cv2.cvtColor(pixels[..., [0, 2, 1]], cv2.COLOR_YCrCb2RGB)


def _declares_adobe_rgb(page: TiffPage) -> bool:
    exif = page.tags.valueof("ExifTag")
    if not isinstance(exif, dict):
        return False
    interop = exif.get("InteroperabilityTag")
    index = interop.get("InteroperabilityIndex") if isinstance(interop, dict) else None
    return exif.get("ColorSpace") == ADOBE_RGB_CODE or index == "R03"
