"""TIFF, deflated. The picture's tags join the EXIF's own, which tifffile cannot write."""

from itertools import accumulate
from typing import BinaryIO

import imagecodecs

from darkroom.files.bands import STRIP_PIXELS, Unrendered, bands, in_order
from darkroom.files.metadata import ifd
from darkroom.files.metadata.ifd import BYTE, LONG, SHORT, UNDEFINED, Entry
from darkroom.files.metadata.resolution import into_exif
from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels

WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC = 256, 257, 258, 259, 262
STRIP_OFFSETS, CHANNELS, ROWS_PER_STRIP, STRIP_LENGTHS = 273, 277, 278, 279
PLANAR, PREDICTOR, EXTRA_SAMPLES, XMP, IPTC, ICC = 284, 317, 338, 700, 33723, 34675
DEFLATE, INTERLEAVED, DIFFERENCES, STRAIGHT_ALPHA = 8, 1, 2, 2
PHOTOMETRICS = {"gray": 1, "rgb": 2, "cmyk": 5}


def write(pixels: Pixels | Unrendered, options: Options, file: BinaryIO) -> None:
    root, rows = ifd.parse(options.metadata.exif), list(bands(pixels, STRIP_PIXELS))
    _describe(root, pixels, options)
    root.put(ROWS_PER_STRIP, LONG, rows[0].stop)
    for tag in (STRIP_OFFSETS, STRIP_LENGTHS):
        root.put(tag, LONG, *[0] * len(rows))  # To take up their room while the tags are measured.
    start = file.write(ifd.serialize(root))
    strips = in_order(lambda band: _strip(pixels[band], root.order), rows)
    lengths = [file.write(strip) for strip in strips]
    if start + sum(lengths) >= 1 << 32:
        raise ValueError("a TIFF holds at most 4 GB")
    root.put(STRIP_LENGTHS, LONG, *lengths)
    root.put(STRIP_OFFSETS, LONG, *accumulate(lengths[:-1], initial=start))
    file.seek(0)
    file.write(ifd.serialize(root))


def _strip(pixels: Pixels, order: str) -> bytes:
    differences = pixels.copy()
    differences[:, 1:] -= pixels[:, :-1]
    stored = differences.astype(pixels.dtype.newbyteorder("<" if order == "<" else ">"))
    return bytes(imagecodecs.deflate_encode(stored.tobytes(), level=1))


def _describe(root: ifd.Folder, pixels: Pixels | Unrendered, options: Options) -> None:
    height, width, channels = pixels.shape
    root.put(WIDTH, LONG, width)
    root.put(HEIGHT, LONG, height)
    root.put(CHANNELS, SHORT, channels)
    root.put(BITS, SHORT, *[8 * pixels.dtype.itemsize] * channels)
    root.put(PHOTOMETRIC, SHORT, PHOTOMETRICS[options.model])
    root.put(PLANAR, SHORT, INTERLEAVED)
    root.put(COMPRESSION, SHORT, DEFLATE)
    root.put(PREDICTOR, SHORT, DIFFERENCES)
    if channels == 4 and options.model == "rgb":
        root.put(EXTRA_SAMPLES, SHORT, STRAIGHT_ALPHA)
    into_exif(root, options.resolution or (72, 72))
    root.entries[ICC] = Entry(UNDEFINED, options.icc)
    if xmp := options.metadata.xmp:
        root.entries[XMP] = Entry(BYTE, xmp)
    if iptc := options.metadata.iptc:  # Photoshop made it the custom to call these bytes longs.
        root.entries[IPTC] = Entry(LONG, iptc + bytes(-len(iptc) % 4))
