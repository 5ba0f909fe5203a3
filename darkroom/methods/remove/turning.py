"""Repairs and removals keep their place on the sensor, however the camera was held."""

from dataclasses import replace

from darkroom.edit.removing import AnyRendition
from darkroom.edit.strokes import Points, Removal, Repair, SensorPath
from darkroom.files.orientation import turned_place


def turned(edit: AnyRendition, orientation: int) -> AnyRendition:
    """With each one's points as they lie on a photo of this orientation."""

    def is_turned(path: SensorPath) -> bool:
        return path.orientation not in (None, orientation)

    def moved(points: Points, path: SensorPath) -> Points:
        places = (turned_place(x, y, path.orientation or 1, orientation) for x, y in points)
        return tuple((round(min(x, 100), 6), round(min(y, 100), 6)) for x, y in places)

    def repair(one: Repair) -> Repair:
        points, source = moved(one.points, one), moved(one.source, one)
        return replace(one, points=points, source=source, orientation=orientation)

    def removal(one: Removal) -> Removal:
        sources = tuple(replace(path, points=moved(path.points, one)) for path in one.sources)
        return replace(one, points=moved(one.points, one), sources=sources, orientation=orientation)

    if not any(map(is_turned, (*edit.heal.strokes, *edit.remove.strokes))):
        return edit
    repairs = tuple(repair(one) if is_turned(one) else one for one in edit.heal.strokes)
    removals = tuple(removal(one) if is_turned(one) else one for one in edit.remove.strokes)
    return replace(
        edit,
        heal=replace(edit.heal, strokes=repairs),
        remove=replace(edit.remove, strokes=removals),
    )
