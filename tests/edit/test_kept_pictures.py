"""An edit that a release saved still gives the picture which that release gave."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from measures import lab
from pictures import pixels_of
from skimage.color import deltaE_ciede2000

from darkroom import Edit
from darkroom.edit.parts import PARTS, changed_parts

KEEPING = runpy.run_path(str(Path(__file__).with_name("keeping.py")))
KEPT, CASES = KEEPING["KEPT"], KEEPING["CASES"]
WORST, MEAN = 2.3, 2.3 / 3
"""In CIEDE2000. They are darktable's limits."""


@pytest.mark.parametrize("name", CASES)
def test_a_kept_edit_looks_as_it_did(name, tmp_path, request):
    case = CASES[name]
    request.getfixturevalue("vision" if case.get("asked afresh") else "no_weights")
    photo, edit = KEEPING["photo_named"](case["photo"], tmp_path), Edit.load(KEPT / f"{name}.json")
    now = KEEPING["picture_of"](photo, edit, case.get("spot", (0.5, 0.5)))
    then = pixels_of(KEPT / f"{name}.png")
    assert now.shape == then.shape
    apart = deltaE_ciede2000(lab(now), lab(then))
    assert np.array([apart.max() < WORST, apart.mean() < MEAN]).all(), (apart.max(), apart.mean())


def test_the_kept_edits_were_saved_by_their_versions_and_cover_every_part():
    used = set()
    for name in CASES:
        assert json.loads((KEPT / f"{name}.json").read_bytes())["version"] == int(name[0])
        used.update(changed_parts(Edit.load(KEPT / f"{name}.json")))
    of_version_3 = {"sharpen", "remove", "portrait", "lens_blur", "negative"}
    assert set(PARTS) - used == of_version_3
