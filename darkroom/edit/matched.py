"""The parts of an edit that Match sets, and the one amount that covers them."""

from dataclasses import replace

from darkroom.edit.keys import AnyEdit
from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Look, Palette
from darkroom.edit.strokes import Found

MATCHED = ("grade", "look", "palette")
AGREEING = ("light", "lut", *MATCHED)
"""What the photos of a shoot take from the one that they are matched to."""
STRENGTHS = ("subtle", "match", "bold", "literal")
_SAFE_COLORS = 0.35


def with_treatment(edit: AnyEdit, treatment: Rendition, amount: float = 1) -> AnyEdit:
    edit = replace(edit, **{part: getattr(treatment, part) for part in MATCHED})
    return edit if amount == 1 else with_amount(edit, amount * amount_of(edit))


def parts_in_use(edit: Rendition) -> list[str]:
    neutral = Rendition()
    return [
        one for one in MATCHED if replace(getattr(edit, one), amount=1) != getattr(neutral, one)
    ]


def amount_of(edit: Rendition) -> float:
    return getattr(edit, (parts_in_use(edit) or MATCHED)[0]).amount


def with_amount(edit: AnyEdit, amount: float) -> AnyEdit:
    """A palette beside the others keeps its proportion to them."""
    parts, before = parts_in_use(edit), amount_of(edit)
    for part in parts:
        section, own = getattr(edit, part), amount
        if part == "palette":
            share = section.amount / before if before and section.amount else 1
            own = min(amount * share, 1)
        edit = replace(edit, **{part: replace(section, amount=min(own, 1.5))})
    return edit


def safe_look(look: Look) -> Look:
    """A model's look, kept from spoiling faces and whites."""
    if not (look.model or look.measured):
        return look
    look = look if look.restraint else replace(look, restraint=1, keep_key=True)
    return replace(look, skin=Found())


def safe_palette(palette: Palette) -> Palette:
    """A model's colours, as a leaning."""
    if not (palette.model or palette.measured):
        return palette
    amount = min(palette.amount, _SAFE_COLORS)
    return replace(palette, amount=amount, channels="color", keep_neutrals=True, protect_skin=1)
