"""TIFF, deflated. The picture's tags join the EXIF's own, which tifffile cannot write."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

import imagecodecs

from darkroom.files import ifd
from darkroom.files.bands import bands
from darkroom.files.ifd import BYTE, LONG, SHORT, UNDEFINED, Entry
from darkroom.files.resolution import into_exif
from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels

WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC = 256, 257, 258, 259, 262
STRIP_OFFSETS, CHANNELS, ROWS_PER_STRIP, STRIP_LENGTHS = 273, 277, 278, 279
PLANAR, PREDICTOR, EXTRA_SAMPLES, XMP, IPTC, ICC = 284, 317, 338, 700, 33723, 34675
DEFLATE, INTERLEAVED, DIFFERENCES, STRAIGHT_ALPHA = 8, 1, 2, 2
PHOTOMETRICS = {"gray": 1, "rgb": 2, "cmyk": 5}


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    root = ifd.parse(options.metadata.exif)
    rows = list(bands(pixels))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        strips = list(pool.map(lambda band: _strip(pixels[band], root.order), rows))
    _describe(root, pixels, options)
    lengths = [len(strip) for strip in strips]
    root.put(ROWS_PER_STRIP, LONG, rows[0].stop)
    root.put(STRIP_LENGTHS, LONG, *lengths)
    root.put(STRIP_OFFSETS, LONG, *lengths)  # To take up their room while the tags are measured.
    root.put(STRIP_OFFSETS, LONG, *accumulate(lengths[:-1], initial=len(ifd.serialize(root))))
    return b"".join([ifd.serialize(root), *strips])


def _strip(pixels: Pixels, order: str) -> bytes | bytearray:
    differences = pixels.copy()
    differences[:, 1:] -= pixels[:, :-1]
    stored = differences.astype(pixels.dtype.newbyteorder("<" if order == "<" else ">"))
    return imagecodecs.deflate_encode(stored.tobytes(), level=1)


def _describe(root: ifd.Folder, pixels: Pixels, options: Options) -> None:
    height, width, channels = pixels.shape
    root.put(WIDTH, LONG, width)
    root.put(HEIGHT, LONG, height)
    root.put(CHANNELS, SHORT, channels)
    root.put(BITS, SHORT, *[8 * pixels.itemsize] * channels)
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
