"""Things pasted on photos, so that what lay beneath them is known."""

import cv2
import numpy as np
from corpus import CORPUS
from measures import lab, linear
from outline_scores import cases
from skimage.color import deltaE_ciede2000

from darkroom import Photo
from darkroom.engine.photo import pipeline_of
from darkroom.imaging.spaces import SRGB
from darkroom.methods.remove.dust import dust_in

SIDE = 1024


def photos(half):
    """Twelve or more. Constants were chosen on half 0."""
    paths = sorted(one for name in ("photos", "people") for one in (CORPUS / name).iterdir())
    return paths[half::2][:12]


def pasted(path, number):
    """The photo, the same with an object an eighth of it wide, and where that is."""
    clean, chance = Photo.open(path).render(size=SIDE), np.random.default_rng(number)
    source, truth, _ = cases("objects")[chance.integers(len(cases("objects")))]
    x, y, width, height = cv2.boundingRect((truth > 200).astype(np.uint8))
    across = clean.shape[1] // 8
    size = across, min(round(height * across / width), 2 * across)
    pixels, inside = (
        cv2.resize(one[y : y + height, x : x + width], size, interpolation=cv2.INTER_AREA)
        for one in (Photo.open(source).render(), truth)
    )
    left, top = chance.integers(20, np.subtract(clean.shape[1::-1], size) - 20)
    spoilt, hole = clean.copy(), np.zeros(clean.shape[:2], bool)
    hole[top : top + size[1], left : left + size[0]] = inside > 127
    spoilt[hole] = pixels[inside > 127]
    return clean, spoilt, hole


def painted_over(hole):
    """One paint stroke that goes to and fro over a mask, with a few pixels to spare."""
    height, width = hole.shape
    points = []
    for turn, y in enumerate(np.flatnonzero(hole.any(axis=1))[::3]):
        ends = np.flatnonzero(hole[max(y - 1, 0) : y + 3].any(axis=0))[[0, -1]]
        points += [[(x + 0.5) / width, (y + 0.5) / height] for x in ends[:: 1 - turn % 2 * 2]]
    return {"brush": "paint", "points": points, "radius": 4 / max(width, height)}


def scores(result, clean, hole):
    """Inside the hole: the mean CIEDE2000 after a blur of 4 px, and the share of fine texture."""
    ours, theirs = lab(result), lab(clean)
    soft = [cv2.GaussianBlur(one, (0, 0), 4)[hole] for one in (ours, theirs)]
    apart = deltaE_ciede2000(*soft).mean()
    fine = [
        (one[..., 0] - cv2.GaussianBlur(one[..., 0], (0, 0), 2))[hole].std()
        for one in (ours, theirs)
    ]
    return float(apart), float(fine[0] / max(fine[1], 1e-3))


def dusted(pixels, smooth, seed, count=12):
    """With soft spots that are 3 to 15% dark, well inside `smooth`, and where those lie."""
    chance, side = np.random.default_rng(seed), max(pixels.shape)
    room = cv2.distanceTransform(np.pad(smooth[1:-1, 1:-1], 1).astype(np.uint8), cv2.DIST_L2, 5)
    light, (ys, xs), spots = linear(pixels), np.indices(smooth.shape), []
    while len(spots) < count and (room > 0.025 * side).any():
        y, x = chance.choice(np.argwhere(room > 0.025 * side))
        radius, away = max(chance.uniform(0.002, 0.008) * side, 3), np.hypot(xs - x, ys - y)
        edge = radius * chance.uniform(0.3, 0.7)
        shade = (1 - np.tanh((away - radius) / edge)) / 2
        light = light * (1 - chance.uniform(0.03, 0.15) * shade)[..., None]
        room[away < 0.05 * side] = 0
        spots.append((x, y, radius))
    fine = SRGB.transfer.from_linear(light.astype(np.float32)) * 255
    return (fine + chance.random(fine.shape[:2])[..., None]).clip(0, 255).astype(np.uint8), spots


def dust_scores(photo, spots):
    """How many of the spots are found, and how many other things."""
    scene = pipeline_of(photo).original()
    found = np.reshape(dust_in(scene), (-1, 3))[:, :2] * photo.size
    places = np.reshape(spots, (-1, 3))
    is_near = np.linalg.norm(found[:, None] - places[:, :2], axis=-1) < places[:, 2] + 2
    return int(is_near.any(axis=0).sum()), int((~is_near.any(axis=1)).sum())


def smooth_in(pixels, sky):
    """Clear sky, haze and soft cloud: where the light varies by under 2% at the scale of dust."""
    light, side = np.log(linear(pixels).mean(axis=2) + 0.004), max(pixels.shape)
    fine, coarse = (cv2.GaussianBlur(light, (0, 0), max(side * one, 1)) for one in (0.001, 0.008))
    return sky & (cv2.GaussianBlur((fine - coarse) ** 2, (0, 0), side * 0.004) < 0.02**2)
