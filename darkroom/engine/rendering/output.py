"""From the pipeline's tiles to the pixels of a screen or file: framing, gamut, encoding, dither."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from darkroom.engine.rendering.pipeline import Plan
from darkroom.files.encode import SAMPLE_TYPES
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.color import Matrix, as_matrix, into_gamut, luminance_of, transform
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import (
    HALF,
    ONE,
    TINY,
    ZERO,
    clamp,
    exp2,
    f32,
    inline,
    kernel,
    log2,
    vectorise,
)
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.resample import alpha_view, resample, warp
from darkroom.imaging.spaces import SRGB, ColorSpace, Transfer
from darkroom.methods.crop.framing import Framing
from darkroom.methods.crop.remap import Remap
from darkroom.methods.crop.vignette import vignetted
from darkroom.methods.stage import WORKING_SIDE, Progress

Curve = tuple[float, float, float, tuple[float, ...]]
"""A transfer curve's power, its toe's slope and end, and its terms as a polynomial."""
_MOST_PIXELS_KEPT = 9_000_000
"""A screenful. Tiles of anything larger are not cached."""
_TURNED_TILE = 384
_DITHER = 0.9
"""In levels, peak to peak. Under one, so a value that is exactly a level stays that level."""


@dataclass(frozen=True)
class Encoding:
    space: ColorSpace = SRGB
    depth: int = 8
    """8, 16, or 32 for linear floats."""
    keep_alpha: bool = False

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(SAMPLE_TYPES[self.depth])

    def channels(self, alpha: Array | None) -> int:
        return 4 if self.keep_alpha and alpha is not None else 3


def render_window(
    plan: Plan,
    framing: Framing,
    window: View,
    alpha: Array | None,
    encoding: Encoding,
    progress: Progress,
    *,
    keep: bool,
) -> Pixels:
    """A window of the result."""
    out = np.empty((window.height, window.width, encoding.channels(alpha)), encoding.dtype)
    keep = keep and window.width * window.height <= _MOST_PIXELS_KEPT
    source = _source(plan, framing, keep)
    if (
        keep
        and framing.warp
        and window == View.whole(framing.size)
        and framing.frame[0] * framing.frame[1] <= _MOST_PIXELS_KEPT
    ):
        source = _assembled(source, plan, framing, progress)
    upright = framing.matrix[0, 1] == 0
    parts = plan.tiles(window) if upright else window.split(_TURNED_TILE, _TURNED_TILE)
    started = itertools.count()
    write = _writer(encoding, plan.scene.kind == "raw" and plan.scene.choices.dims_before_paling)

    def fill(part: View) -> None:
        progress(next(started) / len(parts))
        opacity = None if alpha is None else framed(lambda v: alpha_view(alpha, v), framing, part)
        write(
            vignetted(framed(source, framing, part), part, plan.vignette),
            opacity,
            part,
            window,
            out,
        )

    parallel_map(fill, parts)
    return out


def _source(plan: Plan, framing: Framing, keep: bool) -> Callable[[View], Planes]:
    """A small result is shrunk from the working size, where the maps have all their detail."""
    scene = plan.scene
    if plan.steps and not scene.draft and max(framing.frame) < max(scene.size_at(WORKING_SIDE)):
        image = scene.image(WORKING_SIDE)
        return lambda view: resample(image, view)
    return lambda view: plan.render(view, keep=keep)


def _assembled(
    source: Callable[[View], Planes], plan: Plan, framing: Framing, progress: Progress
) -> Callable[[View], Planes]:
    """From a picture that stays the same, and so stays cached, while a warp's slider moves."""
    whole = View.whole(framing.frame)

    def assemble() -> Planes:
        image = np.empty((3, whole.height, whole.width), np.float32)

        def fill(part: View) -> None:
            progress(0)
            image[:, *part.slices] = source(part)

        parallel_map(fill, plan.tiles(whole))
        return image

    key = plan.scene.key, plan.scene.draft, "assembled"
    image = plan.tile(whole, keep=True).remember(key, assemble)
    return lambda view: np.ascontiguousarray(image[:, *view.slices])


def framed(source: Callable[[View], Planes], framing: Framing, part: View) -> Planes:
    """A part of the cropped, turned result, from views of the whole photo."""
    if framing.is_plain:
        return source(part)
    if framing.warp:
        remap = Remap.of(part, framing.sources)
        return remap.apply(source(view := remap.needs(framing.frame)), view)
    view = framing.needs(part)
    planes, axes = source(view), framing.matrix[:2, :2]
    if framing.tilted:
        origin = framing.matrix[:2] @ (part.x + 0.5, part.y + 0.5, 1) - (view.x + 0.5, view.y + 0.5)
        return warp(planes, np.column_stack([axes, origin]), part.width, part.height)
    planes = planes[:, :: int(axes[1, 0] + axes[1, 1]), :: int(axes[0, 0] + axes[0, 1])]
    return np.ascontiguousarray(planes.swapaxes(1, 2) if axes[0, 1] else planes)


def _writer(
    encoding: Encoding, eases: bool
) -> Callable[[Planes, Planes | None, View, View, Pixels], None]:
    matrix, transfer = encoding.space.from_working, encoding.space.transfer
    curve = _curve(transfer)
    levels = f32(2**encoding.depth - 1), f32(_DITHER if encoding.depth == 8 else 0)
    rows = as_matrix(matrix)

    def write_levels(
        rgb: Planes, alpha: Planes | None, part: View, window: View, out: Pixels
    ) -> None:
        _encode(rgb, alpha, rows, eases, curve, *levels, part.x, part.y, window.x, window.y, out)

    def write_floats(
        rgb: Planes, alpha: Planes | None, part: View, window: View, out: Pixels
    ) -> None:
        target = out[part.within(window)]
        target[..., :3] = np.einsum("ij,jyx->yxi", matrix.astype(np.float32), rgb)
        if alpha is not None and out.shape[2] == 4:
            target[..., 3] = alpha[0]

    return write_floats if encoding.depth == 32 else write_levels


@cache
def _curve(transfer: Transfer) -> Curve:
    """Above a toe, a curve is within 1e-6 of a polynomial in the fourth root, which is quicker."""
    roots = np.interp(np.cos(np.linspace(0, np.pi, 64)), (-1, 1), (transfer.toe_end**0.25, 1))
    terms = tuple(map(f32, np.polyfit(roots - 0.5, transfer.from_linear(roots**4), 8)))
    return f32(1 / transfer.gamma), f32(transfer.toe_slope), f32(transfer.toe_end), terms


@inline
def _from_linear(value: float, curve: Curve) -> float:
    power, toe_slope, toe_end, terms = curve
    if toe_end > 0:
        root, curved = np.sqrt(np.sqrt(max(value, TINY))), ZERO
        for term in terms:
            curved = curved * (root - HALF) + term
    else:  # A curve with no toe has no offset.
        curved = exp2(log2(max(value, TINY)) * power)
    return clamp(curved if value > toe_end else value * toe_slope, ZERO, ONE)


@inline
def _dimming(red: float, green: float, blue: float) -> float:
    """A vivid colour just over white is dimmed before it pales, or its grain would mottle it."""
    top = max(red, green, blue, ONE)
    over, vividness = top - ONE, (ONE - clamp(min(red, green, blue), ZERO, ONE)) ** 4
    return (ONE + over * over / max(over + HALF * vividness, f32(1e-6))) / top


@kernel
def _encode(
    rgb: Planes,
    alpha: Planes | None,
    matrix: Matrix,
    eases: bool,
    curve: Curve,
    peak: float,
    dither: float,
    left: int,
    top: int,
    out_left: int,
    out_top: int,
    out: Pixels,
) -> None:
    vectorise()
    _, height, width = rgb.shape
    channels = out.shape[2]
    line, noise = np.empty((3, width), np.float32), np.empty(width, np.float32)
    # A low-discrepancy sequence of the position in the whole result, so that tiles join.
    turns = np.empty(width, np.int32)
    for x in range(width):
        turns[x] = (left + x) * 3242174889
    for y in range(height):
        for x in range(width):
            r, g, b = rgb[0, y, x], rgb[1, y, x], rgb[2, y, x]
            red, green, blue = transform(matrix, r, g, b)
            dim = _dimming(red, green, blue) if eases else ONE
            line[0, x], line[1, x], line[2, x] = into_gamut(
                dim * luminance_of(r, g, b), dim * red, dim * green, dim * blue
            )
            turn = np.int32(turns[x] + (top + y) * 2447445413)
            noise[x] = f32(turn) * f32(2.0**-32) * dither + HALF
        for channel in range(3):
            for x in range(width):
                line[channel, x] = _from_linear(line[channel, x], curve) * peak + noise[x]
            if alpha is not None and channels == 3:
                for x in range(width):
                    line[channel, x] += (peak + HALF - line[channel, x]) * (ONE - alpha[0, y, x])

        row = out[top - out_top + y].reshape(-1)[(left - out_left) * channels :]
        if alpha is None or channels == 3:
            for x in range(width):
                for channel in range(3):
                    row[3 * x + channel] = np.int32(line[channel, x])
        else:
            for x in range(width):
                for channel in range(3):
                    row[4 * x + channel] = np.int32(line[channel, x])
                row[4 * x + 3] = np.int32(clamp(alpha[0, y, x], ZERO, ONE) * peak + HALF)
