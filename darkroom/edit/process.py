"""What each `process` means. This is the only module that compares versions.

A changed method gets a new process, and a new choice here whose default is today's way. Each
earlier process then says which choices it made otherwise.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

NEWEST = 3


@dataclass(frozen=True)
class Choices:
    mends_sensor: bool = True
    """A RAW loses its stuck pixels, and clips where its highlights really pile up."""
    crops_as_the_camera: bool = True
    renders_as_the_camera: bool = True
    """A RAW's tones and colours follow its camera's JPEG, up into the highlights."""
    finishes_raw: bool = True
    """A RAW is smoothed, sharpened and corrected for its lens without being asked."""
    recovers_gain_map: bool = True
    doubts_stated_optics: bool = True
    """A lens profile must fit the lens and the frame, and a balance must be a real light's."""
    keeps_blown_areas_even: bool = True
    tells_texture_from_noise: bool = True
    keeps_crop_ratio: bool = True
    """A crop's shape is kept to the nearest pixel at every size, and not each edge's place."""
    has_one_skin: bool = True
    """Vibrance and the face finder go by the same colours of skin as everything else."""
    draws_outlines: bool = True
    """The outline model says where a thing ends, and its soft edge is matted."""
    smooths_dimmed_color: bool = True
    """Darkening a near-white wall or sky does not bring up a JPEG's blocks of colour."""
    sharpens_above_noise: bool = True
    """A region is sharpened as the photo is, and a smooth sky in it is left smooth."""
    matches_recognisably: bool = True
    """Match lends more of a moody model's light, and keeps walls even and skies from green."""
    heals_within_edges: bool = True
    """What lies across an edge beside a repair lends it no colour, and is not painted over."""
    denoises_by_spectrum: bool = True
    """Noise is measured and taken at each frequency, and a JPEG's blocks go when it is lifted."""
    develops_mosaics: bool = True
    """Darkroom demosaics a RAW, colours its blown highlights, and reads its maker's lens data."""
    dims_before_paling: bool = True
    """A RAW's vivid colour that is just too bright for the output is dimmed, and so stays even."""
    blurs_as_a_lens: bool = True
    """A region's blur is a disc, and keeps the photo's grain."""


TODAYS = Choices()
_SECOND = Choices(
    doubts_stated_optics=False,
    keeps_blown_areas_even=False,
    tells_texture_from_noise=False,
    keeps_crop_ratio=False,
    has_one_skin=False,
    draws_outlines=False,
    smooths_dimmed_color=False,
    sharpens_above_noise=False,
    matches_recognisably=False,
    heals_within_edges=False,
    denoises_by_spectrum=False,
    develops_mosaics=False,
    dims_before_paling=False,
    blurs_as_a_lens=False,
)
_PROCESSES = {1: _SECOND, 2: _SECOND, 3: TODAYS}
_FIRST_DEVELOPMENT = dict.fromkeys(
    ("crops_as_the_camera", "renders_as_the_camera", "finishes_raw", "recovers_gain_map"), False
)


class Versioned(Protocol):
    @property
    def process(self) -> int: ...
    @property
    def development(self) -> int: ...


def choices(edit: Versioned) -> Choices:
    chosen = _PROCESSES[edit.process]
    if edit.development > 1:
        return chosen
    # The release that wrote version 2 mended the sensor under the first development too.
    return replace(chosen, **_FIRST_DEVELOPMENT, mends_sensor=edit.process > 1)


def generation_of(edit: Versioned | None = None) -> dict[str, Any]:
    """The keys that give another edit the same methods. With no edit, the newest."""
    if edit is None:
        return {"process": NEWEST, "development": 2}
    return {"process": edit.process, "development": edit.development}


def is_newest(edit: Versioned) -> bool:
    return choices(edit) == TODAYS


def implied_by(edit: Versioned, process: int) -> dict[str, Any]:
    """What else changes when an edit is given this process."""
    if process == 1:
        return {"development": 1}
    return {"development": 2} if edit.process == 1 else {}


def migrated(settings: Mapping[str, Any], version: float | None) -> dict[str, Any]:
    """A file, and each of its snapshots and copies, gets the process that keeps its picture."""
    process = settings.get("process", NEWEST if version is None else _process_of(version))
    return _with_process(settings, process)


def _process_of(version: float) -> int:
    return min(int(version), 3)


def _with_process(settings: Mapping[str, Any], process: object) -> dict[str, Any]:
    own = {"process": process, **settings}
    if own["process"] == 1:
        own.setdefault("development", 1)
    for key in ("snapshots", "copies"):
        if isinstance(others := settings.get(key), list):
            own[key] = [
                {**one, "edit": _with_process(one["edit"], process)}
                if isinstance(one, Mapping) and isinstance(one.get("edit"), Mapping)
                else one
                for one in others
            ]
    return own
