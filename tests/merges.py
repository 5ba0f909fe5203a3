"""Frames made from a known photo, and how near a merge comes to it."""

import cv2
import numpy as np
from measures import encoded
from PIL import Image
from skimage.color import deltaE_ciede2000, rgb2lab

from darkroom.imaging.spaces import SRGB


def light_of(pixels):
    return SRGB.transfer.to_linear(np.arange(256) / 255).astype(np.float32)[pixels]


def shot(path, light, **options):
    Image.fromarray(np.rint(255 * encoded(light)).astype(np.uint8)).save(path, **options)
    return path


def lens(focal, size):
    return np.array([[focal, 0, (size[0] - 1) / 2], [0, focal, (size[1] - 1) / 2], [0, 0, 1]])


def turn(yaw, pitch=0, roll=0):
    parts = (
        cv2.Rodrigues(np.radians(one))[0] for one in ([0, yaw, 0], [pitch, 0, 0], [0, 0, roll])
    )
    return np.linalg.multi_dot([*parts])


def views(photo, folder, rows=1, vignetting=0.0, size=None, ending="png"):
    """Three to a row, by a camera that turns, with half a stop between neighbours."""
    height, width = photo.shape[:2]
    own = round(0.42 * width), round(height * (0.8 if rows == 1 else 0.52))
    size, light, paths = size or own, light_of(photo), []
    whole, part = lens(1.6 * width, (width, height)), lens(1.6 * width * size[0] / own[0], size)
    across, down = (np.linspace(-1, 1, side, dtype=np.float32) ** 2 for side in size)
    corners = 2 ** (-vignetting * (across + down[:, None]) / 2)[..., None]
    for index in range(3 * rows):
        pitch = (index // 3 - (rows - 1) / 2) * 12.5 * height / width
        motion = (
            whole @ turn(9 * (index % 3 - 1), pitch, (2, 0, -2)[index % 3]) @ np.linalg.inv(part)
        )
        flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
        view = cv2.warpPerspective(light, motion, size, None, flags, cv2.BORDER_REFLECT)
        stops = (-0.5, 0, 0.5)[(index + index // 3) % 3]
        paths.append(shot(folder / f"view{index}.{ending}", view * corners * 2**stops, quality=95))
    return paths


def registered(result, photo):
    """The photo as the result frames it, and the homography to it."""
    finder = cv2.SIFT.create(3000)
    (own, ours), (other, theirs) = (finder.detectAndCompute(one, None) for one in (result, photo))
    pairs = cv2.BFMatcher(cv2.NORM_L2, True).match(ours, theirs)
    places = np.float32([[own[one.queryIdx].pt, other[one.trainIdx].pt] for one in pairs])
    motion = cv2.findHomography(places[:, 0], places[:, 1], cv2.RANSAC, 1.5)[0]
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpPerspective(
        photo, motion, result.shape[1::-1], None, flags, cv2.BORDER_REFLECT
    ), motion


def difference(first, second):
    return deltaE_ciede2000(rgb2lab(first), rgb2lab(second)).mean()


def stack(photo, folder, count=5, breathing=0.006):
    """Depth runs from the top down, and a disc stands before it all. The first frame is true."""
    height, width = photo.shape[:2]
    light, chance, paths = light_of(photo), np.random.default_rng(2), []
    rows, columns = np.indices((height, width))
    depth = rows / height
    depth[np.hypot(rows - 0.35 * height, columns - 0.6 * width) < height / 6] = 1
    blurs = np.array(
        [light, *(cv2.GaussianBlur(light, (0, 0), n * width / 900) for n in range(1, 8))]
    )
    for index in range(count):
        level = 6.99 * np.abs(depth - index / (count - 1))
        low, share = level.astype(int), (level % 1)[..., None]
        frame = blurs[low, rows, columns] * (1 - share) + blurs[low + 1, rows, columns] * share
        motion = cv2.getRotationMatrix2D((width / 2, height / 2), 0, 1 + breathing * index)
        motion[:, 2] += chance.normal(0, 1.5, 2) * bool(index and breathing)
        frame = cv2.warpAffine(
            np.float32(frame), motion, (width, height), None, cv2.INTER_LANCZOS4, cv2.BORDER_REFLECT
        )
        frame = (np.sqrt(frame.clip(0)) + chance.normal(0, 0.004, frame.shape)).clip(0) ** 2
        paths.append(shot(folder / f"slice{index:02}.png", frame))
    return paths


def decibels(result, photo):
    return cv2.PSNR(result[20:-20, 20:-20], photo[20:-20, 20:-20])
