"""A first look at the frames: what kind of merge they make, and which do not belong."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from darkroom.engine.merging.frames import Small
from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import blur
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.merge.features import Features, Link, features_of, largest_group, linked
from darkroom.methods.stage import Progress

_GLANCE, _FEATURES = 400, 700
_SAME_VIEW, _ALIKE = 0.13, 0.75
_BRACKETED = 0.7
"""In stops, from the darkest frame to the lightest."""


@dataclass(frozen=True)
class Survey:
    kind: str
    strays: tuple[Path, ...]
    """The frames that show another view than most do. A panorama has its own."""


def survey(paths: Sequence[Path], progress: Progress) -> Survey:
    def glance(path: Path) -> tuple[Features, Array | None, float]:
        """Little is kept of each, so that fifty frames need no more memory than five."""
        progress(0)
        small = Small.of(path, _GLANCE)
        few = features_of(small.light[..., 1].astype(np.float32), _FEATURES)
        return few, _ranks(small), float(small.light.mean(dtype=np.float32))

    features, ranks, means = zip(*parallel_map(glance, paths), strict=True)
    stops = np.log2(np.add(means, 1e-6))
    # Frames are most alike beside each other in a stack's order, or in order of exposure.
    pairs = {
        (int(min(first, second)), int(max(first, second)))
        for order in (np.arange(len(paths)), np.argsort(stops))
        for gap in (1, 2, 3)
        for first, second in zip(order, order[gap:], strict=False)
    }
    same, is_panned = [], False
    for first, second in sorted(pairs):
        progress(0)
        link = linked(features, first, second)
        is_moved = link is not None and _shift(link) > _SAME_VIEW
        is_panned |= is_moved
        if not is_moved and (link or _are_alike(ranks[first], ranks[second])):
            same.append(Link((first, second), np.zeros((2, 0, 2)), np.ones(1, bool), np.eye(3)))
    group = largest_group(same, len(paths))
    kind = "bracket" if np.ptp(stops[group]) > _BRACKETED else "focus"
    if len(group) <= len(paths) / 2 or is_panned:
        kind = "panorama"
    return Survey(kind, tuple(path for n, path in enumerate(paths) if n not in group))


def _shift(link: Link) -> float:
    """Of the centre, which a frame that is tagged another way up still shares."""
    return float(np.hypot(*link.homography[:2, 2]) / (abs(link.homography[2, 2]) + 1e-9))


def _ranks(small: Small) -> Array | None:
    """The order of its tones, which neither exposure nor focus changes. None if it has none."""
    grey = cv2.resize(small.light[..., 1].astype("f4"), (32, 32), interpolation=cv2.INTER_AREA)
    if np.ptp(np.percentile(np.sqrt(grey), (25, 75))) < 0.02:
        return None
    ranks = blur(np.searchsorted(np.sort(grey, axis=None), grey).astype(np.float32), 0.7)
    return (ranks - ranks.mean()) / ranks.std()


def _are_alike(first: Array | None, second: Array | None) -> bool:
    """A frame that is nearly all black or white could be of anything. A tag may turn one."""
    if first is None or second is None:
        return True
    ways = (np.rot90(side, turns) for side in (second, second.T) for turns in range(4))
    return max(float((first * way).mean()) for way in ways) > _ALIKE


def refuse_strays(strays: Sequence[Path], why: str) -> None:
    if strays:
        names = ", ".join(one.name for one in strays)
        raise DarkroomError(f"{names}: {why}. Leave {'it' if len(strays) == 1 else 'them'} out")
