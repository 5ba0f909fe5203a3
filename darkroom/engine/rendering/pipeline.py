"""The list of stages, and a photo's way through them one tile at a time."""

import math
import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from darkroom.edit.camera import Negative
from darkroom.edit.plain import Rendition
from darkroom.edit.process import TODAYS, Choices, choices
from darkroom.edit.sections import Vignette
from darkroom.edit.strokes import Remove, Repair
from darkroom.engine.rendering.retouching import Retouching, retouched
from darkroom.engine.rendering.stages import STAGES, detail, portrait
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.cache import Cache, Corner, Key
from darkroom.imaging.color import as_matrix
from darkroom.imaging.geometry import View, fitted
from darkroom.imaging.memory import reuse_freed_blocks
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.resample import alpha_view, linear_view, resample
from darkroom.methods.crop.framing import Framing, crop_of, framing
from darkroom.methods.crop.warp import warp_of
from darkroom.methods.lens.stage import profile_for
from darkroom.methods.look.stage import look, ready_look
from darkroom.methods.remove.turning import turned
from darkroom.methods.stage import (
    WORKING_SIDE,
    Answered,
    Progress,
    Scene,
    Stage,
    Step,
    Tile,
    comes_from_working_size,
)

CACHE_BYTES = 512 * 2**20
_TILE_PIXELS = 65_536
"""Few enough that a tile's planes stay in the processor's cache from one stage to the next."""
_TILE_WIDTH = 512
_REGIONS_A_TILE = 25
"""Each region is a plane more, so tiles are smaller where there are more than this."""


def ignore_progress(done: float) -> None:
    pass


@dataclass(frozen=True)
class Plan:
    """An edit, fitted to a photo."""

    scene: Scene
    """After the last step."""
    steps: tuple[tuple[Key, Step], ...] = ()
    """Each with the key of its result, which folds in all the steps before."""
    vignette: Vignette = Vignette()
    tile_pixels: int = _TILE_PIXELS

    def margin(self, view: View) -> int:
        """In steps of 8, so that a slider which changes it a little leaves tiles as they were."""
        return 8 * math.ceil(sum(step.margin for _, step in self.steps) * max(view.frame) / 8)

    def tile(self, view: View, *, keep: bool) -> Tile:
        return Tile(view, self.scene.read_original, self.scene.cache if keep else None)

    def render(self, view: View, *, keep: bool) -> Planes:
        tile, wide = (self.tile(one, keep=keep) for one in (view, view.grown(self.margin(view))))
        if wide.view == view:
            return _run(self.steps, tile, tile.original)
        # After the last step that reads around a pixel, the margin is of no more use.
        count = max(index for index, (_, step) in enumerate(self.steps, 1) if step.margin)

        def trimmed() -> Planes:
            rgb = _run(self.steps[:count], wide, wide.original)
            return np.ascontiguousarray(rgb[:, *view.within(wide.view)])

        return _run(self.steps[count:], tile, trimmed)

    def tiles(self, view: View) -> list[View]:
        width = min(view.width, max(_TILE_WIDTH, 12 * self.margin(view)))
        # Evenly, since a last sliver would cost a whole margin.
        if self.margin(view):
            width = 16 * math.ceil(view.width / round(view.width / width) / 16)
        rows = max(1, round(view.height / max(self.tile_pixels // width, 12 * self.margin(view))))
        return view.split(width, math.ceil(view.height / rows))


def _run(steps: Sequence[tuple[Key, Step]], tile: Tile, start: Callable[[], Planes]) -> Planes:
    if not steps:
        return start()
    key, step = steps[-1]
    if step.keep and tile.cache:
        return tile.remember(key, lambda: step.apply(_run(steps[:-1], tile, start), tile))
    return step.apply(_run(steps[:-1], tile, start), tile)


def _stand_ins(chosen: Choices) -> dict[Any, Any]:
    if chosen == TODAYS:
        return {}
    from darkroom.methods.earlier.stand_ins import stand_ins

    return stand_ins(chosen)


class Pipeline:
    def __init__(
        self, picture: Picture, cache_bytes: int = CACHE_BYTES, chosen: Choices = TODAYS
    ) -> None:
        self.picture, self.cache, self.choices = picture, Cache(cache_bytes), chosen
        self._matrix, self.answered = as_matrix(picture.matrix), Answered(picture.orientation)
        self._retouched: Retouched | None = None
        self._positive: Positive | None = None
        self._earlier: dict[Choices, Pipeline] = {}
        self._reading = threading.Lock()
        reuse_freed_blocks()

    def for_edit(self, edit: Rendition) -> "Pipeline":
        """The photo that the edit's stages start from: retouched, and as its process reads it."""
        if (chosen := choices(edit)) != self.choices:
            return self._in_process(chosen).for_edit(edit)
        if edit.negative.enabled and not isinstance(self, Positive):
            return self._printed(edit.negative).for_edit(edit)
        edit = turned(edit, self.picture.orientation)
        strokes = tuple(one for one in edit.heal.strokes if one.points and edit.heal.enabled)
        remove = edit.remove if edit.remove.is_used else Remove()
        if not (strokes or remove.is_used):
            return self
        if (own := self._retouched) is None or (own.remove, own.strokes) != (remove, strokes):
            own = self._retouched = Retouched(self, remove, strokes)
        return own

    def _in_process(self, chosen: Choices) -> "Pipeline":
        """It shares this one's memory but none of its fits, which another process made."""
        from darkroom.methods.earlier.reading import as_read

        with self._reading:
            if chosen not in self._earlier:
                own = self._earlier[chosen] = Pipeline(as_read(self.picture, chosen), chosen=chosen)
                own.cache = Corner(self.cache, chosen)
            return self._earlier[chosen]

    def _printed(self, settings: Negative) -> "Pipeline":
        with self._reading:
            if self._positive is None or self._positive.settings != settings:
                self._positive = Positive(self, settings)
            return self._positive

    def framing(self, edit: Rendition, side: int | None = None) -> Framing:
        picture = self.for_edit(edit).picture
        warp = warp_of(edit, picture.size, profile_for(edit, picture))
        return framing(picture.size, crop_of(edit, picture.size), side, warp)

    def original(
        self, *, draft: bool = False, linear: bool = False, progress: Progress | None = None
    ) -> Scene:
        return Scene(
            self.picture,
            Key(),
            self._original_image,
            self._opacity,
            self._read,
            self.cache,
            self.answered,
            self.choices,
            _stand_ins(self.choices),
            progress or ignore_progress,
            draft,
            linear,
        )

    def plan(
        self,
        edit: Rendition,
        *,
        before: Stage | None = None,
        draft: bool = False,
        linear: bool = False,
        progress: Progress | None = None,
    ) -> Plan:
        """Fits every stage in turn, or those before a given one."""
        if (own := self.for_edit(edit)) is not self:
            return own.plan(edit, before=before, draft=draft, linear=linear, progress=progress)
        first = self.original(draft=draft, linear=linear, progress=progress)
        plan = Plan(first)
        for usual in STAGES[: STAGES.index(before) if before else None]:
            stage = first.method(usual)
            first.check()
            if step := stage(edit, plan.scene):
                key = Key(plan.scene.key, stage, step.key)
                steps = (*plan.steps, (key, step))
                image = partial(self._image, Plan(first, steps), key)
                broad = plan.scene.broad if usual in (portrait, detail) else None
                scene = replace(first, key=key, image=image, first=first, undetailed=broad)
                plan = Plan(scene, steps)
        crowding = 1 + len(edit.regions) // _REGIONS_A_TILE
        return replace(plan, vignette=edit.vignette, tile_pixels=_TILE_PIXELS // crowding)

    def ready_look(self, edit: Rendition, progress: Progress | None = None) -> None:
        ready_look(edit, self.plan(edit, before=look, progress=progress).scene)

    def _image(self, plan: Plan, key: Key, side: int) -> Planes:
        whole = View.whole(fitted(self.picture.size, side))

        def assemble() -> Planes:
            image = np.empty((3, whole.height, whole.width), np.float32)

            def fill(view: View) -> None:
                image[:, *view.slices] = plan.render(view, keep=True)

            parallel_map(fill, plan.tiles(whole))
            return image

        return plan.scene.cache.fit((key, "image", whole), assemble)

    def _original_image(self, side: int) -> Planes:
        whole = View.whole(fitted(self.picture.size, side))

        def assemble() -> Planes:
            if comes_from_working_size(whole, self.picture.size):
                return self._read(whole)
            bands = parallel_map(self._read_samples, whole.split(whole.width, 64))
            return np.concatenate(bands, axis=1)

        return self.cache.fit(("original image", whole), assemble)

    def _read(self, view: View) -> Planes:
        if comes_from_working_size(view, self.picture.size):
            return resample(self._original_image(WORKING_SIDE), view)
        return self._read_samples(view)

    def _read_samples(self, view: View) -> Planes:
        picture = self.picture
        return linear_view(picture.samples, picture.curves, self._matrix, picture.alpha, view)

    def _opacity(self, side: int) -> Plane | None:
        if (alpha := self.picture.alpha) is None:
            return None
        whole = View.whole(fitted(self.picture.size, side))

        def assemble() -> Plane:
            return np.vstack([alpha_view(alpha, band)[0] for band in whole.split(whole.width, 32)])

        return self.cache.fit(("opacity", whole), assemble)


class Positive(Pipeline):
    """A negative, printed. It shares the scan's memory but none of its fits."""

    def __init__(self, scan: Pipeline, settings: Negative) -> None:
        from darkroom.methods.negative.printing import positive_of

        super().__init__(positive_of(scan.picture, settings), chosen=scan.choices)
        self.settings, self.cache = settings, Corner(scan.cache, settings)


class Retouched(Pipeline):
    """A photo with its removals and repairs. Nothing is computed until its scene is asked for."""

    def __init__(self, photo: Pipeline, remove: Remove, strokes: tuple[Repair, ...]) -> None:
        self.remove, self.strokes, self._photo = remove, strokes, weakref.proxy(photo)
        self.picture, self.answered, self.choices = photo.picture, photo.answered, photo.choices
        self._settled: Retouching | None = None

    def for_edit(self, edit: Rendition) -> Pipeline:
        return self

    def retouching(self, *, draft: bool = False, progress: Progress | None = None) -> Retouching:
        if self._settled:
            return self._settled
        scene = self._photo.original(draft=draft, progress=progress)
        made = retouched(scene, self.remove, self.strokes)
        self._settled = made if made.is_final else None
        return made

    def original(
        self, *, draft: bool = False, linear: bool = False, progress: Progress | None = None
    ) -> Scene:
        scene = self._photo.original(draft=draft, linear=linear, progress=progress)
        return self.retouching(draft=draft, progress=progress).on(scene)
