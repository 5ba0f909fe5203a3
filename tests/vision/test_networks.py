import json
from pathlib import Path

import numpy as np
import pytest
from pictures import ASTRONAUT, CHELSEA, pixels_of

from darkroom.vision.dinov2 import forward
from darkroom.vision.sam_decoder import decode
from darkroom.vision.sam_encoder import encode


def test_the_forward_pass_gives_the_reference_implementations_features(vision):
    reference = json.loads((Path(__file__).parent / "reference.json").read_bytes())
    features = forward(pixels_of(CHELSEA)[20:244, 60:382] / 255)
    assert features.shape == (16, 23, 384)
    assert np.abs(features[::5, ::7, ::24] - reference["features"]).max() < 0.002


@pytest.mark.long
def test_the_outline_model_gives_the_reference_implementations_masks(outlines):
    reference = json.loads((Path(__file__).parent / "sam_reference.json").read_bytes())
    picture = encode(pixels_of(ASTRONAUT).repeat(2, 0).repeat(2, 1) / 255)
    on, off, box = reference["on"], reference["off"], np.reshape(reference["box"], (2, 2))
    click = decode(picture, on[:1])
    for name, found in (
        ("click", click),
        ("again", decode(picture, on, off, box, click.logits[1])),
    ):
        assert np.abs(found.logits[1:, 5::23, 7::19] - reference[name]["logits"]).max() < 0.005
        assert np.abs(found.scores[1:] - reference[name]["scores"]).max() < 0.001
