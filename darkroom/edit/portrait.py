"""The settings that finish a picture of people."""

from dataclasses import dataclass
from typing import ClassVar

from darkroom.edit.selections import Selector
from darkroom.edit.settings import flag, number, numbers, points, sections
from darkroom.edit.strokes import Found, Points


class Asker:
    """A section that asks the vision model for some kinds of thing, and holds its answers."""

    KINDS: ClassVar[tuple[str, ...]]
    found: tuple[Found, ...]

    @property
    def is_used(self) -> bool:
        raise NotImplementedError

    @property
    def selectors(self) -> tuple[Selector, ...]:
        held = (*self.found, *[None] * len(self.KINDS))
        return tuple(Selector(kind, found=one) for kind, one in zip(self.KINDS, held, strict=False))


@dataclass(frozen=True)
class Portrait(Asker):
    KINDS = "face", "eyes", "teeth"

    enabled: bool = flag(True, "Portrait", "Switches it on or off.")
    skin: float = number(0, 0, 1, "Skin", "Evens out blotches and redness, and keeps pores.")
    blemishes: float = number(
        0, 0, 1, "Blemishes", "Removes passing spots. Past its middle, freckles and moles go too."
    )
    shine: float = number(0, 0, 1, "Shine", "Calms hot spots.")
    eyes: float = number(0, 0, 1, "Eyes", "Clears the whites and the iris.")
    teeth: float = number(0, 0, 1, "Teeth", "Takes out yellow.")
    keep: Points = points(0, 1, "Keep", "Blemishes that were found, and are to stay.", 1000)
    found: tuple[Found, ...] = sections(Found, "Found", "Filled in by Darkroom.", len(KINDS))

    @property
    def is_used(self) -> bool:
        return self.enabled and any((self.skin, self.blemishes, self.shine, self.eyes, self.teeth))


@dataclass(frozen=True)
class LensBlur(Asker):
    KINDS = "subject", "sky"

    enabled: bool = flag(True, "Lens blur", "Switches it on or off.")
    amount: float = number(
        0, 0, 1, "Amount", "Blurs what is nearer or further than the focus.", refits=True
    )
    focus: tuple[float, ...] = numbers(
        0, 1, "Focus", "[x, y] of a point that stays sharp. Unset, it is the subject.", most=2,
        refits=True,
    )  # fmt: skip
    found: tuple[Found, ...] = sections(Found, "Found", "Filled in by Darkroom.", len(KINDS))

    def __post_init__(self) -> None:
        if len(self.focus) == 1:
            raise ValueError("focus needs two numbers")

    @property
    def is_used(self) -> bool:
        return self.enabled and bool(self.amount)
