"""The parts of an edit that Match sets, and the one amount that covers them."""

from dataclasses import replace

from darkroom.edit.grade import Grade
from darkroom.edit.keys import AnyEdit, put
from darkroom.edit.plain import MOST_REGIONS, Rendition
from darkroom.edit.sections import Palette, Region
from darkroom.edit.strokes import Found

MATCHED = ("grade", "look", "palette")
AGREEING = ("light", "lut", *MATCHED)
"""What the photos of a shoot take from the one that they are matched to."""


def with_treatment(edit: AnyEdit, treatment: Rendition, amount: float = 1) -> AnyEdit:
    sections = {part: getattr(treatment, part) for part in MATCHED}
    edit = replace(edit, regions=with_matched_regions(edit, treatment), **sections)
    return edit if amount == 1 else with_amount(edit, amount * amount_of(edit))


def with_matched_regions(edit: Rendition, treatment: Rendition) -> tuple[Region, ...]:
    """The photographer's own keep their places, and the treatment's take those of the last."""
    new = [one for one in treatment.regions if one.matched]
    kept = [new.pop(0) if one.matched else one for one in edit.regions if new or not one.matched]
    return (*kept, *new)[:MOST_REGIONS]


def without_answers(edit: AnyEdit) -> AnyEdit:
    """Where the skin and the sky lie is no part of a treatment."""
    regions = tuple(replace(one, found=None) if one.matched else one for one in edit.regions)
    for name in edit.askers:
        edit = put(edit, f"{name}.found", ())
    return replace(edit, regions=regions, look=replace(edit.look, skin=edit.look.skin and Found()))


def parts_in_use(edit: Rendition) -> list[str]:
    neutral, has_regions = Rendition(), any(one.matched for one in edit.regions)
    return [
        one
        for one in MATCHED
        if replace(getattr(edit, one), amount=1) != getattr(neutral, one)
        or (one == "grade" and has_regions)
    ]


def amount_of(edit: Rendition) -> float:
    return getattr(edit, (parts_in_use(edit) or MATCHED)[0]).amount


def with_amount(edit: AnyEdit, amount: float) -> AnyEdit:
    """A palette beside the others keeps its proportion to them, as do those of Match's regions."""
    before = amount_of(edit)

    def in_proportion(palette: Palette) -> Palette:
        share = palette.amount / before if before and palette.amount else 1
        return replace(palette, amount=min(amount * share, 1)) if palette != Palette() else palette

    def scaled(region: Region) -> Region:
        grade = replace(region.grade, amount=amount) if region.grade != Grade() else region.grade
        return replace(region, palette=in_proportion(region.palette), grade=grade)

    amount, parts = min(amount, 1.5), parts_in_use(edit)
    sections = {
        one: replace(getattr(edit, one), amount=amount) for one in parts if one != "palette"
    }
    palette = in_proportion(edit.palette) if "palette" in parts else edit.palette
    regions = tuple(scaled(one) if one.matched else one for one in edit.regions)
    return replace(edit, regions=regions, palette=palette, **sections)
