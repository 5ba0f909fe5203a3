"""How much of a photo's noise goes, and how near a demosaic comes, in decibels."""

import cv2
import numpy as np
import rawpy
from files.dngs import dng_of, sensed
from measures import linear
from pictures import edit_of

from darkroom import Photo
from darkroom.engine.photo import pipeline_of
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import SRGB
from darkroom.methods.lens.stage import lens

SETTINGS = 0.25, 0.5, 0.75, 1


def psnr(result, truth):
    return float(10 * np.log10(255**2 / np.mean((np.float32(result) - truth)[8:-8, 8:-8] ** 2)))


def noise_reduction(amount):
    return edit_of(denoise={"luminance": amount, "color": amount}, raw={"noise": 0})


def as_levels(light):
    return 255 * SRGB.transfer.from_linear(np.clip(light, 0, 1).astype(np.float32))


def undeveloped(photo, edit):
    """A RAW's denoised light, with no tone curve."""
    plan = pipeline_of(photo).plan(edit, before=lens)
    rgb = plan.render(View.whole(photo.size), keep=False)
    return np.einsum("ij,jyx->yxi", SRGB.from_working, rgb)


def by_libraw(path):
    with rawpy.imread(str(path)) as raw:
        linear_light = {"gamma": (1, 1), "output_bps": 16, "no_auto_bright": True}
        return raw.postprocess(use_camera_wb=True, adjust_maximum_thr=0, **linear_light) / 65535


def ahead_of_ahd(pixels, path):
    path.write_bytes(dng_of(sensed(linear(pixels) / 2), white=65535))
    ours = undeveloped(Photo.open(path), noise_reduction(0))
    return psnr(as_levels(2 * ours), pixels) - psnr(as_levels(2 * by_libraw(path)), pixels)


def noisy_raw(pixels, path, shot):
    clean = sensed(linear(pixels) / 2)
    spreads = (shot * (clean + 0.005)) ** 0.5
    path.write_bytes(dng_of(np.random.default_rng(0).normal(clean, spreads)))
    return path


def ahead_of_non_local_means(pixels, path, shot=0.002):
    """Each at the best of its settings. Theirs works on LibRaw's picture."""
    noisy_raw(pixels, path, shot)
    photo, plain = Photo.open(path), np.uint8(as_levels(2 * by_libraw(path)) + 0.5)
    ours = max(
        psnr(as_levels(2 * undeveloped(photo, noise_reduction(one))), pixels) for one in SETTINGS
    )
    theirs = (cv2.fastNlMeansDenoisingColored(plain, None, h, h) for h in (4, 7, 10, 14))
    return ours - max(psnr(one, pixels) for one in theirs)
