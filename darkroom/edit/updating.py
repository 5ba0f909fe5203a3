"""Brings an edit of an earlier process up to date."""

from dataclasses import replace
from typing import TypeVar

from darkroom.edit.plain import PlainEdit
from darkroom.edit.process import choices, generation_of
from darkroom.edit.sections import Region
from darkroom.edit.strokes import Path

AnyPath = TypeVar("AnyPath", bound=Path)


def updated(edit: PlainEdit, box: tuple[float, float, float, float]) -> PlainEdit:
    """Its strokes and crop stay on their subjects. `box` is the camera's crop."""
    if not choices(edit).crops_as_the_camera:
        edit = _inside(edit, box)
    return replace(edit, **generation_of())


def _inside(edit: PlainEdit, box: tuple[float, float, float, float]) -> PlainEdit:
    left, top, right, bottom = box

    def moved(x: float, y: float) -> tuple[float, float]:
        return round((x - left) / (right - left), 6), round((y - top) / (bottom - top), 6)

    def redrawn(paths: tuple[AnyPath, ...]) -> tuple[AnyPath, ...]:
        return tuple(replace(one, points=tuple(moved(*at) for at in one.points)) for one in paths)

    def reselected(region: Region) -> Region:
        terms = tuple(replace(one, strokes=redrawn(one.strokes)) for one in region.combine)
        return replace(region, strokes=redrawn(region.strokes), combine=terms)

    crop = edit.crop
    edges = (*moved(crop.left, crop.top), *moved(crop.right, crop.bottom))
    x, y, end, foot = (min(max(edge, 0.0), 1.0) for edge in edges)
    return replace(
        edit,
        crop=replace(crop, left=x, top=y, right=end, bottom=foot) if x < end and y < foot else crop,
        regions=tuple(map(reselected, edit.regions)),
        heal=replace(
            edit.heal,
            strokes=tuple(
                replace(one, source=tuple(moved(*at) for at in one.source))
                for one in redrawn(edit.heal.strokes)
            ),
        ),
        remove=replace(
            edit.remove,
            strokes=tuple(
                replace(one, sources=redrawn(one.sources)) for one in redrawn(edit.remove.strokes)
            ),
            keep=tuple(
                at for one in edit.remove.keep if 0 <= min(at := moved(*one)) <= max(at) <= 1
            ),
        ),
        dodge_burn=replace(edit.dodge_burn, strokes=redrawn(edit.dodge_burn.strokes)),
    )
