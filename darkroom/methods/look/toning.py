"""A print's colour as a function of its lightness (section 5)."""

import numpy as np

from darkroom.edit.sections import Look
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.histograms import resampled, sample
from darkroom.methods.look.mix import model_of

STEPS = 21
_MOST_STRAY = 3.0
"""How far, in a*b*, a toned print's pixels lie from its toning curve on average."""
_TONER_CHROMA = 16


def measure_toning(lab: Planes, counts: Plane | None) -> tuple[Array, Array, bool]:
    """a(L) and b(L), and whether they explain all of the picture's colour."""
    lightness, a, b = (sample(plane, counts) for plane in lab)
    position = np.clip(lightness, 0, 100) / 100 * (STEPS - 1)
    step = np.round(position).astype(int)
    totals = np.bincount(step, minlength=STEPS)
    known = np.flatnonzero(totals >= totals.max() / 200)
    a_curve, b_curve = (
        np.interp(np.arange(STEPS), known, np.bincount(step, values, STEPS)[known] / totals[known])
        for values in (a, b)
    )
    on_curve = [np.interp(position, np.arange(STEPS), curve) for curve in (a_curve, b_curve)]
    stray = np.hypot(a - on_curve[0], b - on_curve[1]).mean()
    return a_curve, b_curve, bool(stray < _MOST_STRAY and np.hypot(a, b).mean() < 30)


def toning(look: Look) -> tuple[Array, float]:
    """The curves to apply, and how much of the photo's own colour they replace."""
    curves, share = np.zeros((2, STEPS)), 0.0
    if model := model_of(look):
        first, second = look.measured or model, look.blend_measured or look.measured or model
        automatic = (1 - look.blend) * first.monochrome + look.blend * second.monochrome
        share = {"auto": automatic, "toned": 1.0}.get(look.color, 0.0)
        curves = np.array([resampled(model.toning_a, STEPS), resampled(model.toning_b, STEPS)])
    elif look.color == "toned":
        share = 1.0
    if look.restraint:  # A pale model says nothing of how its blacks would be toned.
        ends = np.interp(np.linspace(0, 100, STEPS), [0, 35, 85, 100], [0, 1, 1, 0.5])
        curves = curves * (1 + look.restraint * (ends - 1))
    hue = np.radians(look.toning_hue)
    toner = np.outer(
        [np.cos(hue), np.sin(hue)], np.sin(np.linspace(0, np.pi, STEPS)).clip(0) ** 0.7
    )
    curves = (1 - look.toning) * share * curves + look.toning * _TONER_CHROMA * toner
    return curves.astype(np.float32), 1 - (1 - share) * (1 - look.toning)
