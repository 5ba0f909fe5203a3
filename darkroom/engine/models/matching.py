"""Match: a model's treatment, in a single step."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.keys import AnyEdit
from darkroom.edit.matched import with_treatment
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.process import choices
from darkroom.edit.sections import Box, Look, Palette
from darkroom.edit.starting import started
from darkroom.edit.strengths import STRENGTHS, USUAL, Strength, strength_named
from darkroom.engine.models.builtin import built_in
from darkroom.engine.models.measuring import measure
from darkroom.engine.models.slots import LOOK, PALETTE, load_edit, named, with_measurements
from darkroom.engine.rendering.masks import with_answers
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.errors import DarkroomError
from darkroom.files.decode import read_camera_jpeg, read_small
from darkroom.imaging.arrays import Array
from darkroom.methods.look.measure import inside_border
from darkroom.methods.match import scenes
from darkroom.methods.match.controls import controls_for
from darkroom.methods.match.fit import ROUNDS, grade_of
from darkroom.methods.match.sample import Sample, sampled
from darkroom.methods.stage import WORKING_SIDE, Scene
from darkroom.methods.things.description import describe
from darkroom.vision.weights import may_use_weights

_LITERAL_COLORS = 0.7
"""All of another scene's colours is usually too much."""
_LOOK_OF_COLOR = Look(tone=0, texture=0.2, sharpness=0.15, grain=0.7, color="keep")
"""The grade brings a colour model's tones. Much of its texture is its subject's."""
_LOOK_OF_SCENE = replace(_LOOK_OF_COLOR, texture=0.1, sharpness=0.05, grain=0.3)


def matched(
    pipeline: Pipeline, edit: AnyEdit, models: Sequence[Path | str], strength: str = USUAL
) -> AnyEdit:
    """The edit with a new grade, look and palette, and with a scene's regions."""
    if strength not in STRENGTHS:
        raise DarkroomError(f"strength: expected one of {', '.join(STRENGTHS)}, not {strength!r}")
    names = [os.fspath(model) for model in models]
    if not names:
        raise DarkroomError("there is no model to match")
    chosen = strength_named(strength, choices(edit))
    if chosen.is_literal:
        return _literally(with_treatment(edit, Rendition()), names)
    saved = [_saved(name, chosen) for name in names]
    if len(names) == 1 and saved[0]:
        treatment = saved[0]
    elif any(saved):
        treatment = Rendition(look=started(_measured_look(Look(), names)))
    else:
        treatment = _from_photos(pipeline, edit, names, chosen)
    look = with_answers(pipeline, replace(edit.as_cleared(), look=treatment.look)).look
    amount = chosen.amount_of_saved if any(saved) else chosen.amount
    return with_treatment(edit, replace(treatment, look=look), amount)


def roughly_matched(pipeline: Pipeline, edit: AnyEdit, models: Sequence[Path]) -> AnyEdit:
    """A first picture, from the models' colours alone."""
    if _are_monochrome(models):
        return with_treatment(edit, Rendition(grade=Grade(monochrome=True)))
    samples = [_model(model, with_things=False) for model in models]
    strength = strength_named(USUAL, choices(edit))
    grade = _grade(_photo(pipeline, edit, with_things=False), samples, strength, rounds=2)
    return with_treatment(edit, Rendition(grade=grade))


def ready_to_match(pipeline: Pipeline, edit: Rendition, models: Sequence[Path]) -> None:
    """Does ahead what `matched` and its render will need, and that takes no vision model."""
    _measured_look(_LOOK_OF_COLOR, [os.fspath(model) for model in models])
    pipeline.ready_look(edit)


def matched_to_camera(edit: AnyEdit, photo: Path) -> AnyEdit:
    """Takes a RAW's embedded JPEG as the model. It is too small to lend sharpness or texture."""
    look = Look(model="Camera JPEG", texture=0, sharpness=0, grain=0)
    picture = read_camera_jpeg(photo)
    edit = replace(edit, look=look, palette=Palette(model=look.model, channels="color"))
    edit = LOOK.filled(edit, measured := measure(picture, "look", None))
    if measured.monochrome:
        return replace(edit, palette=Palette())
    return PALETTE.filled(edit, measure(picture, "palette", None))


def _literally(edit: AnyEdit, names: list[str]) -> AnyEdit:
    edit = replace(edit, grade=Grade(), look=_measured_look(Look(), names), palette=Palette())
    if edit.look.measured and edit.look.measured.monochrome:
        return edit
    colors = Palette(channels="color", amount=_LITERAL_COLORS, protect_skin=0.7)
    return with_measurements(named(replace(edit, palette=colors), "palette", names))


def _saved(name: str, strength: Strength) -> Rendition | None:
    """The treatment that a name stands for, unless it is a photo's."""
    path, gallery, designed = Path(name), built_in("gallery"), built_in("scenes")
    if os.path.exists(name):  # noqa: PTH110 - It never raises.
        if path.suffix.lower() != ".json":
            return None
        saved = load_edit(path, PlainEdit)
    elif strength.is_scene and name in designed:
        saved = designed[name]
    elif name in (known := designed | built_in("looks") | gallery):
        saved = known[name]
    else:
        hint = "" if path.suffix else f"; the built-in ones are {', '.join(gallery | designed)}"
        raise DarkroomError(f"{name}: no such file to match{hint}")
    if with_treatment(Rendition(), saved) == Rendition():
        raise DarkroomError(f"{name}: this edit has no grade, look or palette")
    # `darkroom look` stores a palette that it does not apply, at an amount of 0.
    palette = started(saved.palette) if saved.palette.amount else Palette()
    return Rendition(
        grade=saved.grade, look=started(saved.look), palette=palette, regions=saved.regions
    )


def _from_photos(
    pipeline: Pipeline, edit: Rendition, names: list[str], strength: Strength
) -> Rendition:
    if _are_monochrome(names):
        look = started(_measured_look(Look(color="toned"), names))
        restraint = strength.restraint
        return Rendition(look=replace(look, restraint=restraint, keep_key=restraint == 1))
    with_things = strength.is_scene or may_use_weights()
    models = [_model(name, with_things=with_things) for name in names]
    photo = _photo(pipeline, edit, with_things=with_things)
    with ThreadPoolExecutor(1, "darkroom-measure") as beside:  # Each keeps only one core busy.
        settings = _LOOK_OF_SCENE if strength.is_scene else _LOOK_OF_COLOR
        measuring = beside.submit(_measured_look, settings, names)
        if strength.is_scene:
            theirs = scenes.mixed([_parts(name) for name in names])
            own = _developed(pipeline, edit).fit(scenes.parts_of, Box(), ("sky",))
            light = scenes.light_of(own, theirs)
            grade = _grade(photo, models, strength, relit=light)
            regions = scenes.regions_for(theirs, grade)
        else:
            grade, regions = _grade(photo, models, strength), ()
    return Rendition(grade=grade, look=started(measuring.result()), regions=regions)


def _measured_look(settings: Look, names: list[str]) -> Look:
    return with_measurements(named(Rendition(look=settings), "look", names)).look


def _grade(
    photo: Sample,
    models: list[Sample],
    strength: Strength,
    rounds: int = ROUNDS,
    relit: Callable[[Array], Array] | None = None,
) -> Grade:
    return grade_of(
        np.mean([controls_for(photo, model, strength, rounds, relit) for model in models], axis=0)
    )


def _photo(pipeline: Pipeline, edit: Rendition, *, with_things: bool) -> Sample:
    return sampled(_developed(pipeline, edit), Box(), with_things=with_things)


def _developed(pipeline: Pipeline, edit: Rendition) -> Scene:
    """Without the light sliders, which Match would otherwise undo."""
    return pipeline.plan(replace(edit.as_cleared(), zones=edit.zones)).scene


def _model(name: Path | str, *, with_things: bool) -> Sample:
    return _sampled_file(*_version_of(name), with_things)


def _parts(name: Path | str) -> scenes.Parts:
    return _parts_of_file(*_version_of(name))


def _version_of(name: Path | str) -> tuple[Path, tuple[int, int]]:
    try:
        status = Path(name).stat()
    except OSError as error:
        raise DarkroomError(f"{name}: {error.strerror}") from error
    return Path(name).absolute(), (status.st_mtime_ns, status.st_size)


@lru_cache(8)
def _sampled_file(path: Path, version: tuple[int, int], with_things: bool) -> Sample:
    scene = Pipeline(read_small(path, WORKING_SIDE)).plan(Rendition()).scene
    return sampled(scene, inside_border(scene), with_things=with_things)


@lru_cache(8)
def _parts_of_file(path: Path, version: tuple[int, int]) -> scenes.Parts:
    scene = Pipeline(read_small(path, WORKING_SIDE)).plan(Rendition()).scene
    if things := _sampled_file(path, version, True).things:
        scene.cleared.suppose(things.description, describe)
    return scenes.parts_of(scene, inside_border(scene))


def _are_monochrome(names: Sequence[Path | str]) -> bool:
    return 2 * sum(_model(name, with_things=False).is_monochrome for name in names) > len(names)
