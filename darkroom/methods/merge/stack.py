"""Takes each place of a focus stack from its sharpest frames, holding only one at a time.

Each band of a Laplacian pyramid (Burt and Kolczynski 1993) is a running mean, weighted by a high
power of the frame's detail nearby. Where no frame has more than noise, they are averaged.
"""

import cv2
import numpy as np

from darkroom.files.bands import bands
from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.imaging.filters import blur, erode, size_of, wide_blur
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.merge.align import motion_between, rescaled

_COARSEST, _ALIGNING_SIDE = 24, 1024
_POWER, _FLOOR = 8, 10
_AROUND = (5, 0.5), (16, 0.12)
"""An outline's blur spills beside it, so the frame that has it sharp wins there too."""


class Stack:
    """Frames are roots of light, (height, width, 3). The first one gives the framing."""

    def __init__(self) -> None:
        self._sums: list[Pixels] = []
        self._totals: list[Plane] = []
        self._motion, self._gain, self._noise = np.eye(3), 1.0, 0.0
        self._last: Plane | None = None

    def add(self, roots: Pixels) -> None:
        """The array is used up."""
        roots, covered = self._aligned(roots)
        detail, level = None, 0
        while True:
            is_last = min(roots.shape[:2]) < _COARSEST
            smaller = cv2.pyrDown(roots)
            if not is_last:
                roots -= cv2.pyrUp(smaller, dstsize=size_of(covered))
            detail = self._detail(roots, covered, detail, is_last=is_last)
            self._gather(level, roots, detail, covered)
            if is_last:
                return
            roots, level, covered = smaller, level + 1, erode(covered, 1)[::2, ::2]

    def finish(self) -> Pixels:
        roots = None
        while self._sums:
            band, total = self._sums.pop(), self._totals.pop()
            band /= total[..., None]
            if roots is not None:
                band += cv2.pyrUp(roots, dstsize=size_of(total))
            roots = band
        assert roots is not None
        return np.maximum(roots, 0, out=roots)

    def _aligned(self, roots: Pixels) -> tuple[Pixels, Array]:
        height, width = roots.shape[:2]
        scale = min(_ALIGNING_SIDE / max(width, height), 1)
        # In light, where a blur leaves an edge in its place, and the whole as bright as it was.
        small: Plane = cv2.resize(
            roots[..., 1] ** 2, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA
        )
        covered: Array = np.ones((height, width), np.uint8)
        last, self._last = self._last, small
        if last is None:
            return roots, covered
        step = motion_between(blur(last, 1.5), blur(small, 1.5), breathes=True)
        flags, size = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, size_of(small)
        moved = cv2.warpPerspective(small, step, size, flags=flags)
        both = cv2.warpPerspective(np.ones_like(small), step, size, flags=flags) > 0.99
        self._gain *= ((last[both].sum() + 1e-3) / (moved[both].sum() + 1e-3)) ** 0.5
        self._motion = rescaled(step, width / size[0], height / size[1]) @ self._motion
        if not np.allclose(self._motion, np.eye(3)):
            flags, size = cv2.INTER_LANCZOS4 | cv2.WARP_INVERSE_MAP, (width, height)
            edge = cv2.BORDER_REPLICATE
            roots = cv2.warpPerspective(roots, self._motion, size, flags=flags, borderMode=edge)
            flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
            covered = cv2.warpPerspective(covered, self._motion, size, flags=flags)
        roots *= np.float32(self._gain)
        return roots, covered

    def _detail(self, band: Pixels, covered: Array, finer: Plane | None, *, is_last: bool) -> Plane:
        """In units of the noise. A coarse band follows the finer ones, or outlines would glow."""
        if finer is not None and is_last:
            return cv2.pyrDown(finer)
        grey = cv2.transform(band, np.full((1, 3), 1 / 3, np.float32))
        energy = blur(np.square(grey, out=grey), 1.6)
        if finer is not None:
            return cv2.pyrDown(finer) + 0.1 * energy / self._noise
        self._noise = self._noise or float(np.percentile(energy[::7, ::7], 15)) + 2e-7
        energy /= self._noise
        return sum((share * wide_blur(energy, sigma) for sigma, share in _AROUND), energy)

    def _gather(self, level: int, band: Pixels, detail: Plane, covered: Array) -> None:
        if level == len(self._sums):
            self._sums.append(np.zeros_like(band))
            self._totals.append(np.zeros_like(detail))

        def add(rows: slice) -> None:
            weights = (np.minimum(detail[rows] + _FLOOR, 1e7) / 1000) ** _POWER * covered[rows]
            self._sums[level][rows] += band[rows] * weights[..., None]
            self._totals[level][rows] += weights

        parallel_map(add, [*bands(band)])
