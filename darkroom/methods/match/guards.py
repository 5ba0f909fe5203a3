"""What no treatment should do: recolour a face, dirty a white, or turn a blue sky."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import smoothstep
from darkroom.methods.kinds import could_be_skin, is_white
from darkroom.methods.match.sample import Sample

SKIN_DIMMING = 0.2


@dataclass(frozen=True)
class Guard:
    where: Array
    lightness: float
    turn: float = 180
    """In degrees."""
    gains: tuple[float, float] = 0, 9
    """The least and most that chroma is multiplied by."""
    tint: float = 1e3
    """The most chroma that may be added."""
    dimming: float = 1
    """The share of L* that may be lost. What only deepens fair skin would blot out dark skin."""
    may_green: bool = True


def guards_of(photo: Sample, freedom: float, dimmest_white: float) -> list[Guard]:
    lightness, chroma, hue = polar(photo.lab)
    skin = could_be_skin(photo.lab)  # With no vision model, all of that is spared.
    skin &= photo.things.is_skin if photo.things else lightness > 15
    grey_skin = (chroma <= 5) & (photo.things.is_skin if photo.things else chroma.mean() < 2)
    blue = (np.abs(hue + 105) < 40) & (chroma > 9) & (lightness > 25)
    blue &= photo.things.is_sky if photo.things else True
    dimming = SKIN_DIMMING * freedom
    guards = (
        Guard(skin, 10 * freedom, 11 * freedom, (0.7 / freedom, 1.2), 7 * freedom, dimming),
        Guard(grey_skin, 10 * freedom, tint=3 * freedom, dimming=dimming),
        Guard(is_white(photo.lab), dimmest_white * freedom, tint=8 * freedom),
        Guard(blue, 30 * freedom, 24 * freedom, (0.45, 1.5)),
    )
    return [guard for guard in guards if np.count_nonzero(guard.where) >= 6]


def further_guards(photo: Sample, freedom: float, *, is_warm: bool) -> list[Guard]:
    """Fur takes a tint and no dye, and warm light on a pale or cyan sky gives no green."""
    lightness, chroma, hue = polar(photo.lab)
    is_sky = photo.things.is_sky if photo.things else (np.abs(hue + 130) < 50) & (lightness > 55)
    is_fur = could_be_skin(photo.lab) | (chroma < 12)
    is_fur &= photo.things.is_subject & ~photo.things.is_skin if photo.things else False
    guards = (
        Guard(is_fur, 30, 5 + 3 * freedom, (0.5, 1.2), 5 + 2 * freedom),
        Guard(is_sky & (photo.lab[2] < 6) & is_warm, 100, may_green=False),
    )
    return [guard for guard in guards if np.count_nonzero(guard.where) >= 6]


def with_even_walls(before: Array, wanted: Array, amount: float) -> Array:
    """Pale and plain colours all take one tint. Two on a wall would look like stains."""
    lightness, chroma, _ = polar(before)
    plain = (1 - smoothstep(chroma, 14, 24)) * smoothstep(lightness, 35, 55)
    if plain.sum() < 20:
        return wanted
    added = wanted[1:] - before[1:]
    tint = np.average(added, axis=1, weights=plain)[:, None] * np.clip(
        (104 - lightness) / 18, 0.3, 1
    )
    return np.vstack([wanted[0], wanted[1:] + amount * plain * (tint - added)])


def guarded(before: Array, wanted: Array, guards: list[Guard]) -> Array:
    """The nearest CIELab colours to those wanted that the guards allow."""
    wanted = wanted.copy()
    for guard in guards:
        (light, chroma, hue), (new_light, new_chroma, new_hue) = (
            polar(lab[:, guard.where]) for lab in (before, wanted)
        )
        turn = (new_hue - hue + 180) % 360 - 180
        allowed = turn.clip(-guard.turn, guard.turn)
        new_chroma = new_chroma * np.cos(np.radians(turn - allowed))
        most = np.minimum(np.maximum(chroma, 10) * guard.gains[1], chroma + guard.tint)
        new_chroma, angle = (
            new_chroma.clip(chroma * guard.gains[0], most),
            np.radians(hue + allowed),
        )
        lowest = light - np.minimum(guard.lightness, guard.dimming * light)
        new_light = new_light.clip(lowest, light + guard.lightness)
        wanted[:, guard.where] = new_light, new_chroma * np.cos(angle), new_chroma * np.sin(angle)
        if not guard.may_green:
            (_, a, b), was = wanted[:, guard.where], before[1, guard.where]
            least = np.interp(b, [-12, -3, 3, 20], [-60, -3, 0, 6]) + np.minimum(was, 0) * (b < -3)
            wanted[1, guard.where] = np.maximum(a, least)
    return wanted


def worst_overstep(before: Array, after: Array, guards: list[Guard]) -> float:
    """How far the worst kept guard is overstepped, as a mean in ΔE."""
    over = np.linalg.norm(guarded(before, after, guards) - after, axis=0)
    return max((float(over[guard.where].mean()) for guard in guards), default=0)


def polar(lab: Array) -> tuple[Array, Array, Array]:
    return lab[0], np.hypot(lab[1], lab[2]), np.degrees(np.arctan2(lab[2], lab[1]))
