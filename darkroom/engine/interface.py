"""All that the window may use of the engine.

Nothing here loads numba or the image codecs, which take seconds. What needs them is in the
`Workshop`, which only workers ask for.
"""

import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.engine.exporting.batch import Job, Outcome, run_batch
from darkroom.engine.exporting.names import beside_the_others, planned
from darkroom.engine.exporting.options import (
    CORNERS,
    INTENTS,
    PAPERS,
    SHARPENINGS,
    ExportOptions,
    Output,
)
from darkroom.engine.exporting.recipes import recipes, save_recipe
from darkroom.engine.exporting.templates import filled
from darkroom.engine.merging.options import MergeOptions
from darkroom.engine.models import presets
from darkroom.engine.models.builtin import built_in
from darkroom.engine.models.presets import import_presets
from darkroom.engine.models.sample import sample_model, sample_photo
from darkroom.engine.paths import check_destination
from darkroom.files.origin import read_photo
from darkroom.files.picture import Picture
from darkroom.files.sensor.facts import Camera
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.memory import uncollected
from darkroom.methods.crop.framing import Framing, crop_of, framing
from darkroom.methods.crop.warp import Warp, uses_profile, warp_of
from darkroom.methods.remove.turning import turned
from darkroom.vision import weights
from darkroom.vision.fetching import fetch_missing
from darkroom.vision.registry import OUTLINE

if TYPE_CHECKING:
    from darkroom.engine.merging.merge import Merge
    from darkroom.engine.photo import Photo
    from darkroom.engine.readings.removals import RemovalOutcome
    from darkroom.engine.rendering.pipeline import Pipeline
    from darkroom.engine.workshop import Workshop

__all__ = [
    "CORNERS",
    "GLIMPSE_SIDE",
    "INTENTS",
    "OUTLINE",
    "PAPERS",
    "SHARPENINGS",
    "ExportOptions",
    "Framing",
    "Job",
    "Merge",
    "MergeOptions",
    "Outcome",
    "Output",
    "Photo",
    "Pipeline",
    "RemovalOutcome",
    "Warp",
    "begin_glimpse",
    "beside_the_others",
    "built_in",
    "check_destination",
    "crop_of",
    "fetch_missing",
    "filled",
    "framing",
    "glimpse",
    "import_for_a_shoot",
    "import_presets",
    "load_vision_model",
    "open_photo",
    "planned",
    "presets",
    "quick_glimpse",
    "read_camera",
    "recipes",
    "run_batch",
    "sample_model",
    "sample_photo",
    "save_recipe",
    "shown",
    "turned",
    "uses_profile",
    "warp_of",
    "weights",
    "workshop",
]

# Two threads that import one package at once can each be handed half of it.
_importing = threading.RLock()

GLIMPSE_SIDE = 1400


def workshop() -> "type[Workshop]":
    with _importing, uncollected():
        from darkroom.engine.workshop import Workshop
    return Workshop


def open_photo(path: Path) -> "Photo":
    """Decoding frees the interpreter, so at launch another worker imports the engine meanwhile."""
    picture, origin = read_photo(path)
    return workshop().photo_of(picture, origin)


def import_for_a_shoot() -> None:
    """Importing these while a folder's first screen is painted would make it stutter."""
    ours = "engine.readings.glimpse", "files.metadata.exiv.camera", "files.readers.raw"
    theirs = "PIL.JpegImagePlugin", "tifffile", "filelock", "xml.dom.expatbuilder"
    with _importing, suppress(ImportError):
        for name in (*(f"darkroom.{one}" for one in ours), *theirs):
            import_module(name)


def load_vision_model() -> None:
    with _importing:
        from darkroom.vision import dinov2
    dinov2.load()


def glimpse(path: Path, side: int) -> Pixels:
    from darkroom.engine.readings import glimpse

    return glimpse.glimpse(path, side)


def begin_glimpse(path: Path, side: int) -> None:
    from darkroom.engine.readings import glimpse

    glimpse.begin_glimpse(path, side)


def quick_glimpse(path: Path, side: int) -> Pixels:
    from darkroom.engine.readings import glimpse

    return glimpse.quick_glimpse(path, side)


def shown(picture: Picture, side: int) -> Pixels:
    from darkroom.engine.readings import glimpse

    return glimpse.shown(picture, side)


def read_camera(path: Path) -> Camera:
    from darkroom.files.metadata.exiv import camera

    return camera.read_camera(path)
