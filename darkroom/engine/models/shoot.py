"""Making the photos of a shoot agree."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from darkroom.edit.keys import AnyEdit
from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Box, Light
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.decode import read_small
from darkroom.methods.match.balance import balance
from darkroom.methods.match.sample import Sample, sampled
from darkroom.methods.stage import WORKING_SIDE
from darkroom.vision.weights import has_weights


def as_shot(pipeline: Pipeline) -> Sample:
    return sampled(pipeline.plan(Rendition()).scene, Box(), with_things=has_weights())


def agreeing_file(reference: Sample, edit: AnyEdit, photo: Path) -> AnyEdit:
    return agreeing(reference, edit, Pipeline(read_small(photo, WORKING_SIDE)))


def agreeing(reference: Sample, edit: AnyEdit, photo: Pipeline) -> AnyEdit:
    """The reference's edit, with the exposure and white balance that make up the difference."""
    light = edit.light if edit.light.enabled else Light()
    sliders = np.add(
        balance(as_shot(photo), reference), (light.exposure, light.temperature, light.tint)
    )
    exposure, temperature, tint = sliders.clip([-10, -1, -1], [10, 1, 1]).round(3).tolist()
    return replace(
        edit, light=replace(light, exposure=exposure, temperature=temperature, tint=tint)
    )
