"""Each slider is a map of gains over each face. Finer detail than the maps' is left as it is."""

from collections.abc import Callable

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.portrait import Portrait
from darkroom.edit.removing import Spot, kept_for
from darkroom.imaging.arrays import Planes
from darkroom.methods.portrait.blemishes import Blemish, blemishes_of, cleared
from darkroom.methods.portrait.features import brightened, whitened
from darkroom.methods.portrait.sitters import Sitter, sitters
from darkroom.methods.portrait.skin import calmed, evened
from darkroom.methods.stage import Scene, Step, Tile
from darkroom.methods.things.answers import found_for
from darkroom.methods.things.outlines import moved

Answers = tuple[str, ...]
_SLIDERS: dict[str, Callable[[Sitter], Planes]] = {
    "skin": evened, "shine": calmed, "eyes": brightened, "teeth": whitened,
}  # fmt: skip


def portrait(edit: Rendition, scene: Scene) -> Step | None:
    settings, scene = edit.portrait, scene.original
    if not settings.is_used:
        return None
    answers = _answers(settings, scene)
    faces, amounts = [], {name: getattr(settings, name) for name in _SLIDERS}
    amounts["skin"] *= 1.35 - 0.35 * settings.skin
    amounts["shine"] *= 1 - 0.4 * settings.skin  # Skin has taken a part of it, and of each spot.
    for index, sitter in enumerate(scene.fit(sitters, *answers)):
        spots = tuple(
            one
            for one in _going(settings, scene, answers, index)
            if not kept_for(one.spot(sitter), settings.keep)
        )
        stops = scene.fit(_without, answers, index, spots) * np.float32(1 - 0.7 * settings.skin)
        for name in filter(amounts.get, amounts):
            stops += np.float32(amounts[name]) * scene.fit(_stops, answers, index, name)
        faces.append((sitter.view.box, stops))
    if not faces:
        return None

    def apply(rgb: Planes, tile: Tile) -> Planes:
        out, own, size = rgb.copy(), tile.view.box, (tile.view.width, tile.view.height)
        for box, stops in faces:
            if box[0] < own[2] and box[2] > own[0] and box[1] < own[3] and box[3] > own[1]:
                out *= np.exp([moved(plane, box, own, size, 0) for plane in stops])
        return out

    return Step((answers, *amounts.values(), settings.blemishes, settings.keep), apply)


def spots_found(settings: Portrait, scene: Scene) -> tuple[Spot, ...]:
    """The blemishes that its slider reaches, those that are kept too."""
    answers = _answers(settings, scene)
    everyone = enumerate(scene.fit(sitters, *answers))
    return tuple(
        one.spot(sitter) for at, sitter in everyone for one in _going(settings, scene, answers, at)
    )


def _answers(settings: Portrait, scene: Scene) -> Answers:
    found = (found_for(one, scene) for one in settings.selectors)
    return tuple(one.answers[0].map for one in found if one)


def _going(settings: Portrait, scene: Scene, answers: Answers, index: int) -> list[Blemish]:
    every = scene.fit(_blemishes, answers, index) if settings.blemishes else []
    return [one for one in every if one.setting <= settings.blemishes]


def _blemishes(scene: Scene, answers: Answers, index: int) -> list[Blemish]:
    return blemishes_of(scene.fit(sitters, *answers)[index])


def _without(scene: Scene, answers: Answers, index: int, spots: tuple[Blemish, ...]) -> Planes:
    sitter = scene.fit(sitters, *answers)[index]
    return sitter.as_stops(cleared(sitter, spots)) if spots else np.zeros_like(sitter.light)


def _stops(scene: Scene, answers: Answers, index: int, name: str) -> Planes:
    sitter = scene.fit(sitters, *answers)[index]
    return sitter.as_stops(_SLIDERS[name](sitter)).astype(np.float32)
