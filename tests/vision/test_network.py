import json
from pathlib import Path

import numpy as np
from pictures import CHELSEA, pixels_of

from darkroom.vision.network import forward


def test_the_forward_pass_gives_the_reference_implementations_features(vision):
    reference = json.loads((Path(__file__).parent / "reference.json").read_bytes())
    features = forward(pixels_of(CHELSEA)[20:244, 60:382] / 255)
    assert features.shape == (16, 23, 384)
    assert np.abs(features[::5, ::7, ::24] - reference["features"]).max() < 0.002
