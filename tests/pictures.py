"""Pictures to test on: scikit-image's photos, and scenes whose right answer is known."""

from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
import OpenEXR
import skimage.data
from PIL import Image

from darkroom import Edit, Photo
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.picture import Picture
from darkroom.imaging.spaces import SRGB

SAMPLES = Path(skimage.data.__file__).parent
ASTRONAUT, CAMERA, CHELSEA, COFFEE, GRAVEL, ROCKET = (
    str(SAMPLES / name)
    for name in (
        "astronaut.png",
        "camera.png",
        "chelsea.png",
        "coffee.png",
        "gravel.png",
        "rocket.jpg",
    )
)
SKY, HILLS = (0.02, 0.02, 0.98, 0.35), (0.02, 0.65, 0.98, 0.98)
ON_SKY, ON_HILLS = [[0.1, 0.15], [0.4, 0.15]], [[0.1, 0.85], [0.4, 0.85]]


def edit_of(**sections):
    return Edit.from_dict(sections)


def region(points, **settings):
    return {"strokes": [{"points": points}], **settings}


def thing(*points, **settings):
    return {"brush": "thing", "points": list(points), **settings}


def pixels_of(path):
    return np.array(Image.open(path).convert("RGB"))


def photo_of(pixels, **options):
    """From 8-bit sRGB, or from linear floats as an HDR photo."""
    pixels = np.ascontiguousarray(np.broadcast_to(np.atleast_3d(pixels), (*pixels.shape[:2], 3)))
    if pixels.dtype == np.uint8:
        picture = Picture.of_srgb(pixels)
    else:
        picture = Picture(pixels.astype(np.float32), None, SRGB.to_working, kind="hdr")
    return Photo(Path("made.png"), Pipeline(picture, **options))


def saved(path, pixels):
    if path.suffix == ".exr":
        OpenEXR.File({}, {"RGB": np.ascontiguousarray(pixels, np.float32)}).write(str(path))
    else:
        Image.fromarray(pixels).save(path, compress_level=1)
    return path


def skyline(width=480):
    """True for the sky of `landscape`."""
    x, y = np.linspace(0, 1, width), np.linspace(0, 1, width * 2 // 3)[:, None]
    return y < 0.5 + 0.06 * np.sin(9 * x) + 0.02 * np.sin(41 * x)


def landscape(width=480, noise=0.0):
    """A graded blue sky over textured brown hills."""
    return _landscape(width, noise).copy()


@lru_cache(8)
def _landscape(width, noise):
    sky, chance = skyline(width), np.random.default_rng(1)
    down = np.linspace(0, 1, len(sky))[:, None, None]
    texture = cv2.resize(chance.normal(0, 7, (80, 120)), sky.shape[::-1])[..., None]
    pixels = np.where(sky[..., None], (120, 160, 215) + 50 * down, np.add((90, 75, 50), texture))
    return np.round(pixels + chance.normal(0, noise, (*sky.shape, 1))).clip(0, 255).astype(np.uint8)


def room():
    """Linear light: a dim wall, with a window 300 times as bright."""
    light = (pixels_of(GRAVEL)[:200, :300] / 255.0) ** 1.5 * 0.05 + 0.002
    light[40:140, 170:270] *= 300
    return light.astype(np.float32)
