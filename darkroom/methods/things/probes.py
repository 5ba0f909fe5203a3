"""Kinds of thing that the features tell at a glance. `fitting/probes.py` fits the numbers."""

import json
from functools import cache

import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import resized
from darkroom.imaging.geometry import Size
from darkroom.methods.things.description import Description

PROBES = RESOURCES / "fitted" / "probes.json"


def probe(photo: Description, kind: str) -> Array:
    """Half the log odds that each patch is of that kind."""
    weights = _weights()[kind]
    return photo.features @ weights[:-1] + weights[-1]


@cache
def _weights() -> dict[str, Array]:
    stored = json.loads(PROBES.read_bytes())["weights"]
    return {kind: np.array(values, np.float32) for kind, values in stored.items()}


def probe_map(photo: Description, kind: str, size: Size) -> Plane:
    return resized(photo.plane(probe(photo, kind)), size)
