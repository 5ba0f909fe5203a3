"""Small pictures in every form, made without Darkroom's own writers, and ways to compare them."""

import io
import json
import shutil
import struct
import subprocess
import zlib

import cv2
import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image
from skimage.color import deltaE_ciede2000, rgb2lab

from darkroom.imaging.spaces import SRGB

needs_exiftool = pytest.mark.skipif(not shutil.which("exiftool"), reason="no exiftool")


def scene(width=96, height=64):
    """Smooth, colourful sRGB from 0 to 1, unlike itself when turned or mirrored."""
    colors = np.random.default_rng(1).uniform(0.15, 0.85, (3, 4, 3))
    return cv2.resize(colors, (width, height), interpolation=cv2.INTER_LINEAR)


def quantized(values, dtype=np.uint8):
    return np.rint(values * np.iinfo(dtype).max).astype(dtype)


SCENE = scene()
SCENE_8, SCENE_16 = quantized(SCENE), quantized(SCENE, np.uint16)
LIGHT = SRGB.transfer.to_linear(SCENE).astype(np.float32)


def light(picture):
    """Linear Rec.709."""
    linear = picture.samples
    if picture.curves is not None:
        linear = np.dstack([picture.curves[n][picture.samples[..., n]] for n in range(3)])
    return linear @ (SRGB.from_working @ picture.matrix).T


def shown(picture):
    return SRGB.transfer.from_linear(np.clip(light(picture), 0, 1))


def difference(first, second):
    """Mean CIEDE2000 between two sRGB pictures."""
    assert first.shape == second.shape
    return deltaE_ciede2000(rgb2lab(first), rgb2lab(second)).mean()


def by_pillow(pixels, format, mode=None, **options):
    file, image = io.BytesIO(), Image.fromarray(pixels)
    (image.convert(mode) if mode else image).save(file, format, **options)
    return file.getvalue()


def by_tifffile(pixels, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, pixels, **options)
    return file.getvalue()


def by_openexr(channels, **header):
    file = io.BytesIO()
    planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
    OpenEXR.File(header, planes).write(file)
    return file.getvalue()


def png_with(pixels, **chunks):
    plain = imagecodecs.png_encode(pixels)
    added = b"".join(png_chunk(name.encode(), body) for name, body in chunks.items())
    return plain[:33] + added + plain[33:]


def png_chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def pfm(pixels, order="<"):
    header = f"PF\n{pixels.shape[1]} {pixels.shape[0]}\n{-1.0 if order == '<' else 1.0}\n"
    return header.encode() + pixels[::-1].astype(order + "f4").tobytes()


def dng(linear_rgb, orientation=1, extratags=()):
    """A Bayer sensor with Rec.709's primaries, on which white is (1/2, 1, 2/3)."""
    neutral = np.array([1 / 2, 1, 2 / 3])
    sensed = np.clip(linear_rgb * neutral, 0, 1)
    mosaic = sensed[..., 1].copy()
    mosaic[::2, ::2], mosaic[1::2, 1::2] = sensed[::2, ::2, 0], sensed[1::2, 1::2, 2]
    from_xyz = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.204, 1.057]]

    def rationals(numbers):
        return [part for number in np.ravel(numbers) for part in (round(number * 10000), 10000)]

    tags = [
        (50706, "B", 4, (1, 4, 0, 0)),
        (33421, "H", 2, (2, 2)),
        (33422, "B", 4, (0, 1, 1, 2)),
        (50717, "H", 1, 16383),
        (50721, "2i", 9, rationals(neutral[:, None] * from_xyz)),
        (50728, "2I", 3, rationals(neutral)),
        (274, "H", 1, orientation),
        *extratags,
    ]
    return by_tifffile(np.rint(mosaic * 16383).astype(np.uint16), photometric="cfa", extratags=tags)


def exif_block(orientation=None, photo=None, interop=None):
    exif = Image.Exif()
    if orientation:
        exif[274] = orientation
    if photo or interop:
        exif[34665] = (photo or {}) | ({40965: interop} if interop else {})
    return exif.tobytes()


EVERY_FORMAT = {
    "jpeg": lambda: by_pillow(SCENE_8, "JPEG", quality=98, subsampling=0),
    "progressive": lambda: by_pillow(SCENE_8, "JPEG", quality=98, subsampling=0, progressive=True),
    "png": lambda: by_pillow(SCENE_8, "PNG"),
    "tiff": lambda: by_tifffile(SCENE_16, compression="zlib", rowsperstrip=8),
    "plain tiff": lambda: by_tifffile(SCENE_8),
    "webp": lambda: by_pillow(SCENE_8, "WEBP", lossless=True),
    "avif": lambda: by_pillow(SCENE_8, "AVIF", quality=100, subsampling="4:4:4", speed=10),
    "jxl": lambda: imagecodecs.jpegxl_encode(SCENE_8, lossless=True, effort=1),
    "bmp": lambda: by_pillow(SCENE_8, "BMP"),
    "exr": lambda: by_openexr({"RGB": LIGHT}),
    "radiance": lambda: cv2.imencode(".hdr", LIGHT[..., ::-1])[1].tobytes(),
    "pfm": lambda: pfm(LIGHT),
    "dng": lambda: dng(LIGHT),
}


def exiftool(*arguments):
    command = ["exiftool", "-json", "-G1", "-a", "-n", *map(str, arguments)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
