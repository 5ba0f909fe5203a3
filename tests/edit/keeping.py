"""Edits that released commits saved and rendered, which every later release must render alike.

To keep a new format version, add its edits to `kept/edits.json`, and run this file with the
commit that wrote that version first on the path. It never replaces a picture that is there:

    PYTHONPATH=CHECKOUT python tests/edit/keeping.py
"""

import json
import shutil
import tempfile
from pathlib import Path

import cv2
import numpy as np
import skimage.data
from PIL import Image

from darkroom import Edit, Photo

KEPT, SAMPLES = Path(__file__).parent / "kept", Path(skimage.data.__file__).parent
CASES = json.loads((KEPT / "edits.json").read_bytes())
WHOLE_SIDE, DETAIL = 200, (120, 100)


def photo_named(name, scratch):
    """`NAME*3` is a sample enlarged, so that maps are smaller than the photo, as in real use."""
    stem, _, times = name.partition("*")
    path = next(one for one in (KEPT / "photos" / stem, SAMPLES / stem) if one.exists())
    if not times:
        return Photo.open(path)
    pixels, exactly = np.array(Image.open(path)), cv2.INTER_LINEAR_EXACT
    large = cv2.resize(pixels, None, fx=int(times), fy=int(times), interpolation=exactly)
    Image.fromarray(large).save(scratch / "large.png", compress_level=1)
    return Photo.open(scratch / "large.png")


def picture_of(photo, edit, spot):
    """The whole result, small, and beside it a piece at 1:1 round `spot`."""
    whole, full = photo.render(edit, size=WHOLE_SIDE), photo.render(edit)
    room = np.subtract(full.shape[1::-1], DETAIL)
    x, y = (np.multiply(spot, full.shape[1::-1]) - np.divide(DETAIL, 2)).clip(0, room).astype(int)
    parts = whole, full[y : y + DETAIL[1], x : x + DETAIL[0]]
    height = max(map(len, parts))
    return np.hstack([np.pad(one, [(0, height - len(one)), (0, 0), (0, 0)]) for one in parts])


def keep(name, case, scratch):
    for sample in ("camera.png", "coffee.png", "chelsea.png"):
        shutil.copy(SAMPLES / sample, scratch)
    for table in (KEPT / "photos").glob("*.cube"):
        shutil.copy(table, scratch)
    (scratch / "edit.json").write_text(json.dumps(case["edit"]))
    photo, edit = photo_named(case["photo"], scratch), Edit.load(scratch / "edit.json")
    if "match" in case:
        model = scratch / case["match"]
        edit = photo.match(model if model.exists() else model.name, edit, **case.get("how", {}))
    path = KEPT / f"{name}.json"
    if not case.get("asked afresh"):
        photo.render(edit)
    edit.save(path)
    picture = picture_of(photo, Edit.load(path), case.get("spot", (0.5, 0.5)))
    Image.fromarray(picture).save(path.with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    version = Edit().to_dict()["version"]
    for name, case in CASES.items():
        if name.startswith(f"{version}-") and not (KEPT / f"{name}.png").exists():
            # Its name goes into the saved edit, so it is one that tells nothing of this machine.
            (folder := Path(tempfile.gettempdir()) / "models").mkdir(exist_ok=True)
            keep(name, case, folder)
            print(name)
