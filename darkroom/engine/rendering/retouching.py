"""Removals, dust and repairs, laid on the photo. Every fit then takes that for the original."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, replace

from darkroom.edit.strokes import Answer, Remove, Repair
from darkroom.imaging.arrays import Planes
from darkroom.imaging.cache import Corner, Key
from darkroom.imaging.geometry import View
from darkroom.imaging.resample import resample
from darkroom.methods.heal.patches import Patch, Patches
from darkroom.methods.stage import WORKING_SIDE, Scene, Tile, comes_from_working_size


@dataclass(frozen=True)
class Layer:
    name: Hashable
    patches: Patches

    def on(self, scene: Scene) -> Scene:
        laid = _Laid(self.patches, scene, Corner(scene.cache, Key(self.name)))
        return replace(scene, image=laid.image, read_original=laid.read, cache=laid.cache)


@dataclass(frozen=True)
class _Laid:
    patches: Patches
    under: Scene
    cache: Corner

    def image(self, side: int) -> Planes:
        whole = View.whole(self.under.size_at(side))

        def laid() -> Planes:
            if comes_from_working_size(whole, self.under.size):
                return self.read(whole)
            return self.patches.added_to(self.under.image(side), whole)

        return self.cache.fit(("original image", whole), laid)

    def read(self, view: View) -> Planes:
        scene = self.under
        if comes_from_working_size(view, scene.size):  # Or a ghost of the thing would stay.
            return resample(self.image(WORKING_SIDE), view)
        # Shrunken tiles of the photo are slow to read, and are kept for the next repair.
        tile = Tile(view, scene.read_original, None if view.frame == scene.size else scene.cache)
        return self.patches.added_to(tile.original(), view)


@dataclass(frozen=True)
class Retouching:
    answers: tuple[Answer, ...]
    """For each removal."""
    fills: Layer | None
    settled_fills: Layer | None
    """Without those that are drafts, which no selection should wait to look at."""
    repairs: list[tuple[Patch, ...]]
    """For each spot of dust, and then for each stroke."""
    healed: Layer | None

    @property
    def is_final(self) -> bool:
        return self.fills is self.settled_fills

    def on(self, scene: Scene) -> Scene:
        shown, seen = _cleared(scene, self.fills), _cleared(scene, self.settled_fills)
        if self.is_final and not self.healed:
            return shown
        return replace(self.healed.on(shown) if self.healed else shown, unhealed=seen)


def retouched(scene: Scene, remove: Remove, strokes: tuple[Repair, ...]) -> Retouching:
    answers: tuple[Answer, ...] = ()
    fills = settled = None
    if remove.is_used:
        from darkroom.methods.remove.removing import dust_repairs, filled  # Few exports need it.

        done = filled(scene, remove.strokes, lambda texts: _cleared(scene, _laid(scene, texts)))
        answers = tuple(one.answer for one in done)
        fills = settled = _laid(scene, tuple(one.map for one in answers))
        if not all(one.is_final for one in done):
            settled = _laid(scene, tuple(one.answer.map for one in done if one.is_final))
        strokes = (*(dust_repairs(scene, remove) if remove.dust else ()), *strokes)
    made = []
    if strokes:
        from darkroom.methods.heal.repair import repairs

        made = repairs(_cleared(scene, fills), strokes)
    healed = Layer(strokes, Patches([patch for one in made for patch in one])) if strokes else None
    return Retouching(answers, fills, settled, made, healed)


def _cleared(scene: Scene, fills: Layer | None) -> Scene:
    return replace(fills.on(scene), unremoved=scene, removed=str(fills.name)) if fills else scene


def _laid(scene: Scene, texts: tuple[str, ...]) -> Layer | None:
    from darkroom.methods.remove.laying import laid

    patches = laid(scene, texts)
    name = hashlib.sha256(" ".join(texts).encode()).hexdigest()[:16]
    return Layer(name, Patches(patches)) if patches else None
