"""The second process takes the first profile that lensfun's fuzzy search gives, for any frame."""

import re
from functools import lru_cache
from importlib.resources import files
from typing import Any

import numpy as np

from darkroom.files.picture import Picture
from darkroom.files.sensor.lenses import optics_of
from darkroom.files.sensor.optics import Optics

_FOCAL_LENGTHS = re.compile(r"(\d+(?:\.\d+)?)(?:\s*-\s*(\d+(?:\.\d+)?))?\s*mm", re.IGNORECASE)


def first_hit(picture: Picture) -> Optics | None:
    camera = picture.camera()
    if not (camera.model and camera.focal_length):
        return None
    if (found := _match(camera.make, camera.model, camera.lens)) is None:
        return None
    _database, body, lens = found
    return optics_of(lens, camera, body.crop_factor, picture.size)


@lru_cache(16)
def _match(make: str, model: str, name: str) -> tuple[Any, Any, Any] | None:
    """The database comes along, since it owns the others' memory."""
    import lensfunpy

    focal = _FOCAL_LENGTHS.search(name)
    clues = [model.lower().encode()] + (
        [f"{float(focal[2] or focal[1]):g}mm".encode()] if focal else []
    )
    # Parsing all of it would hold up the window for a sixth of a second.
    texts = (
        path.read_bytes()
        for path in (files("lensfunpy") / "db_files").iterdir()
        if path.name.endswith(".xml")
    )
    wanted = [text for text in texts if any(clue in text.lower() for clue in clues)]
    entries = b"".join(re.findall(rb"(?s)<mount>\s*<name>.*?</mount>", b"".join(wanted)))
    for text in wanted:
        for entry in re.finditer(rb"(?s)<(camera|lens)>.*?</\1>", text):
            if re.search(rb"<mount>[a-z]", entry[0]) or any(
                clue in entry[0].lower() for clue in clues
            ):
                entries += entry[0]
    xml = f'<lensdatabase version="1">{entries.decode()}</lensdatabase>'
    database = lensfunpy.Database(xml=xml, load_common=False, load_bundled=False)
    for body in database.find_cameras(make, model)[:1]:
        is_built_in = body.mount[:1].islower()  # lensfun's convention.
        if is_built_in or focal:
            for lens in database.find_lenses(body, None, None if is_built_in else name):
                if (
                    is_built_in or _is_named(lens, focal)
                ) and "converter" not in lens.model.lower():
                    return database, body, lens
    return None


def _is_named(lens: Any, focal: Any) -> bool:
    """lensfun's search is fuzzy, and the wrong lens is worse than none."""
    stated = float(focal[1]), float(focal[2] or focal[1])
    return bool(np.allclose((lens.min_focal, lens.max_focal), stated, rtol=0.02))
