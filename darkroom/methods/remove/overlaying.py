"""Lays other parts of the photo over a fill by any maps, and cuts them in where they do better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, sampled
from darkroom.imaging.geometry import View
from darkroom.methods.remove.fills import Fill, mapped, shifting
from darkroom.methods.remove.levels import Level
from darkroom.methods.remove.manners import Manner
from darkroom.methods.remove.stitching import Quilt

NEVER = 1000
"""The cost of what may not be taken."""
_SAMPLES = 150
Costs = Callable[[Array, Array, Array], Array]
"""In ΔE: of taking, by each of some maps, the cells at these x and y."""


@dataclass(frozen=True)
class Overlay:
    """All of it is in the window's cells. The level's hole holds the smooth guess."""

    window: View
    level: Level
    costs: Costs

    def covering(self, maps: Array, wanted: Array, most: int, worst: float) -> Array:
        """The few maps that between them give the most of what is `wanted` a good source."""
        places = np.argwhere(wanted)
        y, x = places[:: len(places) // _SAMPLES + 1].T
        costs = self.costs(maps, x, y)
        is_of_use = (costs < worst).any(axis=1)
        maps, costs = maps[is_of_use], costs[is_of_use]
        sources = mapped(maps[:, None], x, y)
        misses = [sampled(one, *sources) - one[y, x] for one in blur(self.level.features, 3)]
        costs += 0.7 * np.linalg.norm(misses, axis=0)
        least, chosen = np.full(len(x), worst), []
        for _ in range(most if len(maps) else 0):
            gains = (np.maximum(least - costs, 0) ** 1.5).sum(axis=1)
            if gains.max() > 0:
                chosen.append(int(gains.argmax()))
                least = np.minimum(least, costs[chosen[-1]])
        return maps[chosen]

    def on(
        self, fill: Fill, maps: Sequence[Array], staying: Plane, mended: Plane,
        check: Callable[[], None],
    ) -> Fill:  # fmt: skip
        """Over the fill's place: what it costs to leave a cell as it is, and the share of a copy's
        broad difference that does not count. The graph cut sees them as sheets, one below another.
        """
        features, window, place = self.level.features, self.window, fill.place
        y, x = np.mgrid[place.within(window)]
        sheets = [cut_out(features, window, place), features[:, *fill.sources_in(window)]]
        costs = [np.full(x.shape, NEVER), staying]
        for matrix in maps:
            sources = mapped(matrix, x, y)
            sheet = np.array([sampled(one, *sources) for one in features])
            sheets.append(sheet + mended * blur(sheets[0] - sheet, 5))
            costs.append(self.costs(matrix[None], x.ravel(), y.ravel()).reshape(x.shape))
        cost = np.vstack(costs).astype(np.float32)
        hole = np.pad(fill.pieces > 0, ((0, len(cost) - place.height), (0, 0)))
        stack = Level(np.hstack(sheets), hole, cost < NEVER / 5, cost, np.inf)
        below = np.outer(np.arange(1, len(sheets)), (0, place.height))
        quilt = Quilt(stack, stack.features, below[:1, None], Manner(seam_cost=2), check)
        quilt.offer_everywhere(np.vstack([below[1:], below]))
        sheet = quilt.moves[: place.height, :, 1] // place.height
        numbers = np.where(sheet > 1, len(fill.maps) + sheet - 2, fill.pieces)
        inward = shifting((place.x - window.x, place.y - window.y))
        added = [np.linalg.inv(inward) @ one @ inward for one in maps]
        return Fill.numbered(place, numbers, np.array([*fill.maps_in(place), *added]))


def cut_out(planes: Array, window: View, place: View) -> Array:
    """A fill's place may overhang a thin hole's window by a cell or two."""
    y, x = np.mgrid[place.within(window)]
    rows, columns = y.clip(0, window.height - 1), x.clip(0, window.width - 1)
    return np.ascontiguousarray(planes[..., rows, columns])
