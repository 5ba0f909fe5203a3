"""Compiles the kernels, or loads them from numba's cache, before the user needs them."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from darkroom.edit.camera import Lens, Raw
from darkroom.edit.grade import Grade
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Box, Crop, Denoise, Light, Look, Region, Stylize, Vignette, Zones
from darkroom.edit.strengths import Strength
from darkroom.edit.strokes import DodgeBurn, Heal, Removal, Remove, Repair, Stroke, Touch
from darkroom.engine.models.measuring import measure
from darkroom.engine.models.slots import LOOK, PALETTE
from darkroom.engine.photo import Photo, pipeline_of
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.picture import Picture
from darkroom.files.sensor.developing import from_mosaic
from darkroom.files.sensor.facts import DAYLIGHT, Sensor, SensorNoise
from darkroom.files.sensor.optics import Optics
from darkroom.imaging.geometry import View
from darkroom.methods.match.controls import controls_for
from darkroom.methods.match.fit import grade_of
from darkroom.methods.match.sample import sampled
from darkroom.methods.matting.matte import matte
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.stage import Progress
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.drawing import draw
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.outlines import Outline, encoded
from darkroom.methods.things.questions import questions
from darkroom.methods.things.snapping import snapped
from darkroom.vision.dinov2 import WIDTH


def warm_up(progress: Progress) -> None:
    """Renders a tiny picture with each method, in the order that a newcomer tries them."""
    samples = np.random.default_rng(0).integers(0, 256, (20, 530, 3), np.uint8)
    picture = Picture(samples, np.tile(np.linspace(0, 1, 256, dtype=np.float32), (3, 1)), np.eye(3))
    photo, line = Photo(Path(), Pipeline(picture)), ((0.2, 0.5), (0.4, 0.5))
    thing = Region(exposure=1, protect_whites=1, strokes=(Stroke(line, brush="thing"),))
    neutral, mono = Rendition(), Grade(monochrome=True)
    sample = partial(sampled, pipeline_of(photo).original(), Box(), with_things=False)
    edits = (
        lambda: replace(neutral, light=Light(exposure=1, shadows=1), vignette=Vignette(amount=1)),
        lambda: _after_a_glance(photo, replace(neutral, regions=(thing,))),
        lambda: replace(
            neutral, regions=(Region(exposure=1, sharpen=1, blur=1, strokes=(Stroke(line),)),)
        ),
        lambda: replace(neutral, light=Light(clarity=1), regions=(replace(thing, grade=mono),)),
        lambda: LOOK.filled(
            replace(neutral, look=Look(grain_amount=1)), measure(picture, "look", None)
        ),
        lambda: replace(neutral, grade=grade_of(controls_for(sample(), sample(), Strength()))),
        lambda: PALETTE.filled(neutral, measure(picture, "palette", None)),
        lambda: replace(neutral, zones=Zones(enabled=True), crop=Crop(angle=1)),
        lambda: replace(neutral, dodge_burn=DodgeBurn(strokes=(Touch(line),))),
        lambda: replace(neutral, heal=Heal(strokes=(Repair(line),)), crop=Crop(vertical=0.1)),
        lambda: replace(neutral, remove=Remove(strokes=(Removal(line, brush="paint"),))),
        lambda: replace(neutral, stylize=Stylize(amount=1, mask_size=20, dabs=1)),
    )
    for done, edit in enumerate(edits):
        progress(done / (len(edits) + 1))
        photo.render(edit())
    _develop_a_raw(picture)
    progress(1)


def _develop_a_raw(picture: Picture) -> None:
    sensor = Sensor(
        ((DAYLIGHT, np.eye(3)),),
        np.ones(3),
        optics=Optics(shading=np.eye(3)[..., None] * np.ones(3)),
        noise=SensorNoise(1e-3, 1e-5, (2, 1, 1.5)),
    )
    from_mosaic(
        np.full((8, 8), 999, np.uint16),
        np.array([[0, 1], [1, 2]]),
        np.zeros((2, 2)),
        np.ones((2, 2)),
        np.ones(3),
        0,
    )
    raw = replace(picture, samples=picture.samples.astype(np.uint16), kind="raw", sensor=sensor)
    edit = Rendition(
        raw=Raw(kelvin=5000), lens=Lens(red=1), denoise=Denoise(luminance=0.5, color=1)
    )
    Photo(Path(), Pipeline(raw)).render(edit)


def _after_a_glance(photo: Photo, edit: Rendition) -> Rendition:
    """Made-up features and a made-up outline spare the networks the work."""
    scene, (question,) = pipeline_of(photo).original(), questions(edit.regions[0])
    two_halves = np.eye(2, WIDTH, dtype=np.float32)[np.arange(64) // 16 % 2]
    scene.suppose(Description((32, 2), two_halves), describe)
    scene.fit(snapped, SOLVE_SIDE, scene.fit(guess, question))
    odds = np.tile(np.linspace(4, -4, 32, dtype=np.float32), (8, 1))
    scene.suppose(outline := encoded(Outline(odds, odds > 0)), draw, question, ())
    whole = View.whole(scene.size)
    matte(scene, 2000, outline).on(whole, scene.read_original(whole))
    return edit
