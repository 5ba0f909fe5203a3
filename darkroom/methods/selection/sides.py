"""Applies a change to each side of a soft edge by its share, so that hair keeps no fringe."""

from collections.abc import Callable, Sequence

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import resized, size_of, spread
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, inline, kernel, vectorise
from darkroom.imaging.resample import resample
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.regions.guide import DRAFT_SIDE
from darkroom.methods.selection.expression import Selected
from darkroom.methods.stage import Scene, Tile

Change = Callable[[Planes, Planes], Planes]
"""From colours, and the weights of the chosen regions, to new colours."""


class Sides:
    """`regions` are those that change something.

    `prints` is for the stage that rolls off light, and `is_printed` for those after it.
    """

    def __init__(
        self,
        scene: Scene,
        selected: Selected,
        regions: Sequence[int],
        *,
        prints: bool = False,
        is_printed: bool = False,
    ) -> None:
        self._selected, self._mattes = selected, selected.mattes_of(regions)
        # Shares are of colours as a print shows them.
        self._bend = f32(
            0 if is_printed or scene.kind == "display" else normalising_gain(scene.original)
        )
        self._bend_after = ZERO if prints else self._bend
        self._colors = {one: scene.fit(_colors, selected, one, self._bend) for one in self._mattes}

    def apply(
        self, change: Change, rgb: Planes, tile: Tile, chosen: Array, weights: Planes
    ) -> Planes:
        edge = self._selected.soft_edge(tile, chosen, self._mattes) if self._mattes else None
        if edge is None:
            return change(rgb, weights)
        colors = resample(self._colors[edge.leads[0][0]], tile.view)
        for lead, where in edge.leads[1:]:
            np.copyto(colors, resample(self._colors[lead], tile.view), where=where)
        inside, outside = _parted(rgb, edge.share, colors, self._bend)
        inside, outside = change(inside, edge.inside), change(outside, edge.outside)
        return _mixed(inside, outside, edge.share, self._bend_after)


def _colors(scene: Scene, selected: Selected, matte: int, bend: float) -> Planes:
    """Everywhere, the nearest pure colours inside the matte and outside it."""
    rgb = np.maximum(scene.image(DRAFT_SIDE), 0)
    shown, share = np.sqrt(rgb / (1 + bend * rgb)), resized(selected.matte_map(matte), size_of(rgb))
    return np.concatenate([spread(shown, side**12) for side in (share, 1 - share)])


@inline
def _shown(light: float, bend: float) -> float:
    return np.sqrt(max(light, ZERO) / (ONE + bend * max(light, ZERO)))


@inline
def _light(shown: float, bend: float) -> float:
    return shown * shown / max(ONE - bend * shown * shown, f32(1e-4))


@kernel
def _parted(rgb: Planes, share: Plane, colors: Planes, bend: float) -> tuple[Planes, Planes]:
    """The two colours nearest to the expected ones that mix to exactly this pixel."""
    vectorise()
    inside, outside, shares = np.empty_like(rgb), np.empty_like(rgb), share.reshape(-1)
    for channel in range(3):
        light, first, second = (
            rgb[channel].ravel(),
            inside[channel].ravel(),
            outside[channel].ravel(),
        )
        within, beyond = colors[channel].ravel(), colors[3 + channel].ravel()
        for i in range(shares.size):
            own, rest, seen = shares[i], ONE - shares[i], _shown(light[i], bend)
            left = seen - own * within[i] - rest * beyond[i]
            step = within[i] - beyond[i] + left * (own - rest) / (own * own + rest * rest)
            room = max(max(within[i], beyond[i]) - seen, ZERO)
            up, down = max(rest, f32(1e-6)), max(own, f32(1e-6))
            step = clamp(step, -min(seen / up, room / down), min(seen / down, room / up))
            is_soft = own * rest > ZERO
            first[i] = _light(seen + rest * step, bend) if is_soft else light[i]
            second[i] = _light(seen - own * step, bend) if is_soft else light[i]
    return inside, outside


@kernel
def _mixed(inside: Planes, outside: Planes, share: Plane, bend: float) -> Planes:
    vectorise()
    out, shares = np.empty_like(inside), share.reshape(-1)
    for channel in range(3):
        first, second, mixed = (
            inside[channel].ravel(),
            outside[channel].ravel(),
            out[channel].ravel(),
        )
        for i in range(shares.size):
            own, rest = shares[i], ONE - shares[i]
            shown = own * _shown(first[i], bend) + rest * _shown(second[i], bend)
            mixed[i] = _light(shown, bend) if own * rest > ZERO else first[i]
    return out
