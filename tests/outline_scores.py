"""The corpus's selections, and how a mask is scored against the truth."""

import json

import cv2
import numpy as np
from corpus import CORPUS
from pictures import thing


def cases(folder):
    """Each photo's path, its truth from 0 to 255, and its strokes if it has any."""
    if folder in ("objects", "skies"):
        root = CORPUS / "select"
        listed = json.loads((root / "strokes.json").read_bytes())
        own = [one for one in listed if one["photo"].startswith(folder)]
        return [(root / one["photo"], _grey(root / one["mask"]), one) for one in own]
    ending, kind = {"subjects": (".truth.png", ".jpg"), "mattes": (".alpha.png", ".png")}[folder]
    truths = sorted((CORPUS / folder).glob(f"*{ending}"))
    return [(one.with_name(one.name.replace(ending, kind)), _grey(one), None) for one in truths]


def _grey(path):
    return cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)


def one_stroke(case):
    return {"strokes": [thing(*case["on"][0])]}


def one_click(case):
    points = np.array(case["on"][0])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    return {"strokes": [thing([np.interp(along[-1] / 2, along, axis) for axis in points.T])]}


def with_not_this(case):
    return {"strokes": [thing(*case["on"][0]), *(thing(*off, exclude=True) for off in case["off"])]}


def overlap(mask, truth):
    """IoU. The truth leaves some pixels undecided, at 128."""
    taken, wanted = mask[truth != 128] > 0.5, truth[truth != 128] > 127
    return (taken & wanted).sum() / (taken | wanted).sum()


def outline_f(mask, truth, reach=0.008):
    """The F-measure of Perazzi et al. (2016). `reach` is a fraction of the diagonal."""
    to_outside, to_inside = (_distance_to(truth == value) for value in (0, 255))
    wanted = np.where(truth == 128, to_inside < to_outside, truth > 127)
    ours, theirs = (
        cv2.erode(one.astype(np.uint8), np.ones((3, 3))) < one for one in (mask > 0.5, wanted)
    )
    if not ours.any():
        return 0
    near = np.ceil(reach * np.hypot(*truth.shape))
    precision = np.mean(_distance_to(theirs)[ours] <= near)
    recall = np.mean(_distance_to(ours)[theirs] <= near)
    return 2 * precision * recall / max(precision + recall, 1e-9)


def alpha_error(mask, truth):
    """The mean, within 5 pixels of where the true alpha is neither 0 nor 1."""
    band = _distance_to((truth > 0) & (truth < 255)) <= 5
    return np.abs(mask - truth / 255)[band].mean()


def _distance_to(chosen):
    return cv2.distanceTransform((~chosen).astype(np.uint8), cv2.DIST_L2, 5)
