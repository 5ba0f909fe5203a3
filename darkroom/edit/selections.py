"""What selects a part of a photo. A region is one of these, with its adjustments."""

from dataclasses import dataclass

from darkroom.edit.settings import choice, flag, number, numbers, section, sections
from darkroom.edit.strokes import PICKING, Found, Stroke

MOST_STROKES = 1000
PARTS_OF_PEOPLE = ("skin", "face", "hair", "eyes", "brows", "lips", "teeth", "clothes")
KINDS = ("sky", "subject", "people", "foliage", "water", *PARTS_OF_PEOPLE)


@dataclass(frozen=True)
class Selector:
    select: str | None = choice(
        KINDS, "Select", "Found on each photo. Strokes add or take away.",
        optional=True, refits=True,
    )  # fmt: skip
    person: int | None = number(
        None, 1, 99, "Person", "With people or their parts: only this one, from the left.",
        whole=True, refits=True,
    )  # fmt: skip
    strokes: tuple[Stroke, ...] = sections(
        Stroke, "Strokes", "What selects it.", MOST_STROKES, refits=True
    )
    invert: bool = flag(False, "Invert", "Takes everything but what is selected.", refits=True)
    found: Found | None = section(Found, "Found", "Filled in by Darkroom.", optional=True)

    @property
    def is_of_people(self) -> bool:
        return self.select in ("people", *PARTS_OF_PEOPLE)

    @property
    def asks_vision(self) -> bool:
        return bool(self.select) or any(stroke.brush == "thing" for stroke in self.strokes)

    @property
    def spreads(self) -> bool:
        """Whether it goes by colour and edges alone."""
        brushes = {one.brush for one in self.strokes if one.visible and one.points}
        return not (self.select or "thing" in brushes or brushes.isdisjoint(PICKING))


@dataclass(frozen=True)
class Term(Selector):
    op: str = choice(("add", "subtract", "intersect"), "Combine", "How it joins what came before.")
    lightness: tuple[float, ...] = numbers(
        0, 100, "Lightness", "[from, to] in the unedited photo's L*.", most=2
    )

    def __post_init__(self) -> None:
        if self.lightness and (len(self.lightness) != 2 or self.lightness[0] > self.lightness[1]):
            raise ValueError("lightness needs two numbers, the lower first")


@dataclass(frozen=True)
class Selection(Selector):
    combine: tuple[Term, ...] = sections(
        Term, "Combine", "Other selections, joined to this one in order.", 32
    )
    feather: float = number(0, 0, 1, "Feather", "Softens its edge.")
    shift: float = number(0, -1, 1, "Shift edge", "Draws its edge in, or pushes it out.")

    @property
    def selectors(self) -> tuple[Selector, ...]:
        return self, *self.combine

    @property
    def selects(self) -> bool:
        return bool(self.select or self.strokes or self.combine)

    @property
    def needs_vision(self) -> bool:
        return any(one.asks_vision for one in self.selectors)

    @property
    def needs_solver(self) -> bool:
        return any(one.spreads for one in self.selectors)
