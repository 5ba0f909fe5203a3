"""Brightens the abstracted picture, draws the kept details on it, and enlarges the result."""

from dataclasses import dataclass, replace

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Stylize
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import FROM_SRGB, TO_SRGB, luminance, transform
from darkroom.imaging.filters import blur, dilate, gradient_size, smoothstep
from darkroom.imaging.histograms import percentiles
from darkroom.imaging.jit import ONE, ZERO, exp2, f32, inline, kernel, log2, vectorise
from darkroom.imaging.upsample import upsample
from darkroom.methods.selection.expression import live_regions
from darkroom.methods.selection.varying import Varying
from darkroom.methods.stage import WORKING_SIDE, Scene, Step, Tile
from darkroom.methods.stylize.details import kept_share, scores, sticks
from darkroom.methods.stylize.geodesic import geodesic_filter
from darkroom.methods.stylize.laplace import laplace_map
from darkroom.methods.stylize.media import in_medium

STRIDE = 3
_DRAFT_SIDE = 256
_EDGE, _REACH = 12.0, 0.7
_BRIGHTEN, _DRAW = 0.3, 0.85
"""What one unit of b, and of k, is worth."""
_GAMMA, _TOE = f32(2.2), f32(0.003)
_BLACK = f32(float(_TOE) ** (1 / float(_GAMMA)))


@dataclass(frozen=True)
class Abstraction:
    """In display values from 0 to 255, as the paper's thresholds are."""

    image: Planes
    abstract: Planes
    sticks: Plane
    ranks: Plane
    outlines: Plane


def stylize(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.stylize
    own = [region.stylize_amount for region in live_regions(edit)]
    if not settings.enabled or (amount := Varying(edit, scene, settings.amount, own)).is_zero:
        return None
    side = scene.side_for(abstraction, settings.mask_size, full=WORKING_SIDE, draft=_DRAFT_SIDE)
    fit = scene.fit(abstraction, side, settings.mask_size)
    scene.fit(open_space, side, settings.mask_size, settings.edge_sensitivity)
    coarse = scene.fit(_maps, side, replace(settings, amount=1))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        shown = _to_display(rgb)
        fine = upsample(coarse, fit.image, shown, tile.view, _EDGE, _REACH)
        return _apply(shown, fine, amount.on(tile))

    return Step((side, settings, amount), apply)


def abstraction(scene: Scene, side: int, mask_size: int) -> Abstraction:
    image = _to_display(scene.image(side))
    share = max(image.shape) / max(scene.size_at(WORKING_SIDE))
    abstract = geodesic_filter(image, max(4, round(mask_size * share**2)), STRIDE, scene.progress)
    abstract += _boldest_edges(image) * (image - abstract)
    residual = luminance(image - abstract)
    outlines = smoothstep(dilate(gradient_size(blur(abstract, 0.7)), 1), 8, 24)
    return Abstraction(image, abstract, sticks(residual), scores(residual), outlines)


def _boldest_edges(image: Planes) -> Plane:
    """The share of the photo to put back. A mask swallows whatever is smaller, however bold."""
    slope = gradient_size(blur(luminance(image), 1)[None])
    low, high = np.maximum(percentiles(slope, [90, 98]), (4, 8))
    return np.float32(0.5) * blur(smoothstep(dilate(slope, 1), float(low), float(high) + 1), 1)


def open_space(scene: Scene, side: int, mask_size: int, sensitivity: float) -> Plane:
    return laplace_map(scene.fit(abstraction, side, mask_size).abstract, sensitivity)


def _maps(scene: Scene, side: int, settings: Stylize) -> Planes:
    """Three planes to add to a pixel's display values, and the share of those values to keep."""
    fit = scene.fit(abstraction, side, settings.mask_size)
    space = scene.fit(open_space, side, settings.mask_size, settings.edge_sensitivity)
    kept = kept_share(fit.ranks, settings.abstraction)
    sliders = f32(settings.brighten), f32(settings.detail), f32(settings.edge_emphasis)
    maps = _illustrate(fit.image, fit.abstract, space, kept, fit.sticks, fit.outlines, *sliders)
    if not (settings.flatten or settings.dabs or settings.ink or settings.wash):
        return maps
    picture = in_medium(maps[:3] + maps[3] * fit.image, fit.image, settings)
    # Paint has none of the photo's own fine detail.
    fine = maps[3] * np.float32(1 - max(settings.flatten, settings.dabs, 0.7 * settings.wash))
    return np.concatenate([picture - fine * fit.image, fine[None]])


@kernel
def _illustrate(
    image: Planes,
    abstract: Planes,
    space: Plane,
    kept: Plane,
    lines: Plane,
    outlines: Plane,
    brighten: float,
    detail: float,
    emphasis: float,
) -> Planes:
    vectorise()
    out = np.empty((4, image.shape[1], image.shape[2]), np.float32)
    for y in range(image.shape[1]):
        for x in range(image.shape[2]):
            r, g, b = abstract[0, y, x], abstract[1, y, x], abstract[2, y, x]
            # Eq. 5 and 6, eased so that no channel passes white.
            headroom = max(ONE - max(r, g, b) / f32(255), ZERO)
            lift = brighten * f32(_BRIGHTEN) * space[y, x]
            light = ONE + headroom * lift / (ONE + f32(0.3) * lift)
            r, g, b = r * light, g * light, b * light

            # Eq. 7 and 9. One gain for all channels, held short of black and white, has no fringes.
            near_edge = emphasis - (emphasis - ONE) * space[y, x]
            gain = detail * f32(_DRAW) * kept[y, x] * near_edge * (f32(0.4) + lines[y, x])
            dr, dg = image[0, y, x] - abstract[0, y, x], image[1, y, x] - abstract[1, y, x]
            db = image[2, y, x] - abstract[2, y, x]
            grey = (dr + dg + dg + db) * f32(0.25)
            room = f32(255) - max(r, g, b) if grey > 0 else (r + g + g + b) * f32(0.25)
            room = max(min(room, f32(110)), abs(grey)) + f32(1e-3)
            gain /= np.sqrt(ONE + (gain * grey / room) ** 2)
            # Colour is restored, never exaggerated.
            color = min(gain, ONE)
            drawn = (gain - color) * grey
            fine = max(color, outlines[y, x])
            out[0, y, x] = r + color * dr + drawn - fine * image[0, y, x]
            out[1, y, x] = g + color * dg + drawn - fine * image[1, y, x]
            out[2, y, x] = b + color * db + drawn - fine * image[2, y, x]
            out[3, y, x] = fine
    return out


@inline
def _encode(linear: float) -> float:
    """Close to sRGB's curve, and defined for any value."""
    curved = exp2(log2(abs(linear) + _TOE) / _GAMMA) - _BLACK
    return (curved if linear > 0 else -curved) * (f32(255) / (ONE - _BLACK))


@inline
def _decode(shown: float) -> float:
    linear = exp2(log2(abs(shown) * ((ONE - _BLACK) / f32(255)) + _BLACK) * _GAMMA) - _TOE
    return linear if shown > 0 else -linear


@kernel
def _to_display(rgb: Planes) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = transform(TO_SRGB, source[0, i], source[1, i], source[2, i])
        target[0, i], target[1, i], target[2, i] = _encode(r), _encode(g), _encode(b)
    return out


@kernel
def _apply(shown: Planes, fine: Planes, amount: Plane) -> Planes:
    vectorise()
    out = np.empty_like(shown)
    source, maps, target = shown.reshape(3, -1), fine.reshape(4, -1), out.reshape(3, -1)
    amounts = amount.reshape(-1)
    for i in range(amounts.size):
        part = amounts[i]
        own = ONE + part * (maps[3, i] - ONE)
        r = _decode(own * source[0, i] + part * maps[0, i])
        g = _decode(own * source[1, i] + part * maps[1, i])
        b = _decode(own * source[2, i] + part * maps[2, i])
        target[0, i], target[1, i], target[2, i] = transform(FROM_SRGB, r, g, b)
    return out
