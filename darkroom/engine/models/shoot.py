"""Making the photos of a shoot agree."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from darkroom.edit.camera import Raw
from darkroom.edit.keys import AnyEdit
from darkroom.edit.matched import AGREEING
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Box, Light
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.decode import read_small
from darkroom.methods.match.balance import balance
from darkroom.methods.match.sample import Sample, sampled
from darkroom.methods.stage import WORKING_SIDE
from darkroom.vision.weights import may_use_weights


@dataclass(frozen=True)
class Reference:
    edit: Rendition
    is_raw: bool
    sample: Sample


def reference_of(pipeline: Pipeline, edit: Rendition) -> Reference:
    return Reference(edit, pipeline.picture.kind == "raw", _as_developed(pipeline, edit))


def agreeing_file(reference: Reference, own: AnyEdit, photo: Path) -> AnyEdit:
    return agreeing(reference, own, Pipeline(read_small(photo, WORKING_SIDE)))


def agreeing(reference: Reference, own: AnyEdit, photo: Pipeline) -> AnyEdit:
    """With the reference's treatment, and the exposure and balance that make up the difference."""
    theirs = reference.edit
    edit = replace(own, **{part: getattr(theirs, part) for part in AGREEING})
    if reference.is_raw and photo.picture.kind == "raw":
        shared = theirs.raw if theirs.raw.enabled else Raw()
        raw = replace(edit.raw, kelvin=shared.kelvin, tint=shared.tint, rendering=shared.rendering)
        edit = replace(edit, raw=replace(raw, enabled=raw.enabled or theirs.raw.enabled))
    light = theirs.light if theirs.light.enabled else Light()
    difference = balance(_as_developed(photo, edit), reference.sample)
    sliders = np.add(difference, (light.exposure, light.temperature, light.tint))
    exposure, temperature, tint = sliders.clip([-10, -1, -1], [10, 1, 1]).round(3).tolist()
    return replace(
        edit, light=replace(light, exposure=exposure, temperature=temperature, tint=tint)
    )


def _as_developed(pipeline: Pipeline, edit: Rendition) -> Sample:
    scene = pipeline.plan(edit.as_developed()).scene
    return sampled(scene, Box(), with_things=may_use_weights())
