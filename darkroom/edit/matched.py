"""The parts of an edit that Match sets, and the one amount that covers them."""

from dataclasses import replace

from darkroom.edit.keys import AnyEdit
from darkroom.edit.plain import Rendition

MATCHED = ("grade", "look", "palette")
AGREEING = ("light", "lut", *MATCHED)
"""What the photos of a shoot take from the one that they are matched to."""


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
