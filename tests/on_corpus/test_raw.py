"""Real RAWs, beside the pictures that their cameras made."""

from pathlib import Path

import cv2
import numpy as np
from corpus import corpus_file, needs_corpus, thorough
from measures import color_difference
from pictures import edit_of

from darkroom import Photo
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.decode import read_camera_jpeg

pytestmark = needs_corpus
EDITS = {
    "development 1": {"version": 1},
    "standard": {"raw": {"rendering": "standard"}},
    "default": {},
}


def small(pixels):
    return cv2.resize(pixels, (64, 48), interpolation=cv2.INTER_AREA)


@thorough
def test_a_raw_opens_looking_like_its_cameras_jpeg(figure):
    found = []
    for name in ("canon-6d-monitor", "canon-d30", "canon-g2", "kodak-dc50", "nikon-d1"):
        photo = Photo.open(corpus_file(name))
        jpeg = Photo(Path(), Pipeline(read_camera_jpeg(photo.path))).render(size=320)
        bars = round((len(jpeg) - jpeg.shape[1] * photo.size[1] / photo.size[0]) / 2)
        wanted = small(jpeg[max(bars, 0) : len(jpeg) - bars])
        shown = (small(photo.render(edit_of(**edit), size=320)) for edit in EDITS.values())
        found.append([color_difference(one, wanted) for one in shown])
    means = dict(zip(EDITS, np.mean(found, axis=0), strict=True))
    figure(", ".join(f"{name} {mean:.1f}" for name, mean in means.items()))
    assert means["default"] < 4
