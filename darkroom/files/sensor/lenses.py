"""Lens profiles from lensfun's database."""

import re
from functools import lru_cache
from importlib.resources import files
from typing import Any

import numpy as np

from darkroom.files.sensor.facts import Camera
from darkroom.files.sensor.optics import Optics, look_up, nodes
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

_SIDE = 300
_FOCAL_LENGTHS = re.compile(r"(\d+(?:\.\d+)?)(?:\s*-\s*(\d+(?:\.\d+)?))?\s*mm", re.IGNORECASE)


def look_up_lens(camera: Camera, size: Size) -> Optics | None:
    if not (camera.model and camera.focal_length):
        return None
    import lensfunpy

    if (found := _match(camera.make, camera.model, camera.lens)) is None:
        return None
    _database, body, lens = found
    if not 0.95 * lens.min_focal <= camera.focal_length <= 1.05 * lens.max_focal:
        return None
    width, height = (max(round(_SIDE * side / max(size)), 2) for side in size)
    modifier = lensfunpy.Modifier(lens, body.crop_factor, width, height)
    modifier.initialize(
        camera.focal_length,
        camera.f_number or 8,
        scale=1,
        targeom=lens.type,
        pixel_format=np.float32,
    )
    gains = np.ones((height, width, 3), np.float32)
    is_shaded = camera.f_number and modifier.apply_color_modification(gains)
    shift, colors = (
        _shifts(modifier.apply_geometry_distortion()),
        modifier.apply_subpixel_distortion(),
    )
    fringes = None if colors is None else np.array([_shifts(colors[:, :, n]) for n in (0, 2)])
    if not is_shaded and shift is None and fringes is None:
        return None
    shading = (
        look_up(np.log2(np.moveaxis(gains, 2, 0).clip(0.1, 16)), *nodes()) if is_shaded else None
    )
    return Optics(lens.model, shading, shift, fringes)


def _shifts(sources: Array | None) -> Array | None:
    if sources is None:
        return None
    last = np.reshape(sources.shape[1::-1], (2, 1, 1)) - 1
    return look_up(np.moveaxis(sources, 2, 0) / last, *nodes()) - nodes()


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
