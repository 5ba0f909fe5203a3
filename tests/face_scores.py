"""The corpus's faces, whose parts people labelled for CelebAMask-HQ."""

import cv2
import numpy as np
from corpus import CORPUS
from measures import lab
from pictures import edit_of, pixels_of
from PIL import Image

from darkroom import Photo

LABELS = {"face": (1, 2), "hair": (13,), "eyes": (4, 5), "lips": (11, 12), "brows": (6, 7)}


def faces(half):
    for path in sorted((CORPUS / "faces").glob("*.jpg"))[half::2]:
        yield path, np.array(Image.open(path.with_suffix(".parts.png")))


def overlaps(path, parts):
    """The skin's lightness, and for each part the pixels in both and in either."""
    photo, counts = Photo.open(path), []
    for name, labels in LABELS.items():
        ours, truth = (
            photo.mask(edit_of(regions=[{"select": name}]), 0) > 0.5,
            np.isin(parts, labels),
        )
        counts.append([(ours & truth).sum(), (ours | truth).sum()])
    return np.median(lab(pixels_of(path))[parts == 1, 0]), np.array(counts)


def pooled(counts):
    both, either = np.sum(counts, axis=0).T
    return dict(zip(LABELS, (both / either).round(3).tolist(), strict=True))


def retouching(before, after, skin, others):
    """The share of blotches taken, of the finest texture kept, and two changes in ΔE."""
    old, new, width = lab(before), lab(after), skin.sum() ** 0.5
    inner = cv2.erode(skin.astype(np.uint8), np.ones((round(0.1 * width),) * 2)) > 0

    def band(picture, fine, coarse):
        near = cv2.GaussianBlur(picture, (0, 0), fine) if fine else picture
        return np.linalg.norm(near - cv2.GaussianBlur(picture, (0, 0), coarse), axis=-1)[
            inner
        ].mean()

    blotches, finest = (0.01 * width, 0.035 * width), (0, max(0.004 * width, 0.8))
    return (
        1 - band(new, *blotches) / band(old, *blotches),
        band(new, *finest) / band(old, *finest),
        np.linalg.norm((new - old)[skin].mean(axis=0)),
        np.linalg.norm(new - old, axis=-1)[others].mean(),
    )
