"""Finds a camera and its lens in lensfun's database. No profile is better than a wrong one.

lensfun's own search always has a nearest answer, and parsing all of its files would hold up the
window for a sixth of a second. So the entries are sifted here, and it is given only the one.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from typing import Any

from darkroom.files.sensor.lens_names import LensName

_WITH_AN_ADD_ON = re.compile(r"(?i)converter|extender|\+ ?\w| with ")
_COVERS = 1.04
"""A profile that was measured on a smaller sensor than this allows knows nothing of the corners."""


@dataclass(frozen=True)
class Body:
    mount: str
    crop_factor: float


@dataclass(frozen=True)
class Listed:
    lens: Any
    database: Any
    """It owns the lens's memory."""


@dataclass(frozen=True)
class _Entry:
    xml: str

    def all(self, tag: str) -> list[str]:
        head = self.xml.partition("<calibration")[0]
        return [html.unescape(one).strip() for one in re.findall(rf"<{tag}>([^<]*)", head)]

    def first(self, tag: str) -> str:
        return next(iter(self.all(tag)), "")

    @property
    def crop_factor(self) -> float:
        return float(self.first("cropfactor") or 1)


@lru_cache(16)
def body_named(make: str, model: str) -> Body | None:
    """A maker's name changes over the years, so only its first word has to agree."""
    brand = re.match(r"\w*", make.lower())
    for entry in _entries("camera", model.split()[-1]):
        is_makers = brand and brand[0] in f"{entry.first('maker')} {model}".lower()
        if is_makers and entry.first("model").lower().split() == model.lower().split():
            return Body(entry.first("mount"), entry.crop_factor)
    return None


@lru_cache(16)
def lens_named(name: str, body: Body, crop_factor: float) -> Listed | None:
    is_built_in = body.mount[:1].islower()  # lensfun's convention.
    entries = _built_in(body) if is_built_in else _named(name, body)
    usable = [entry for entry in entries if entry.crop_factor <= _COVERS * crop_factor]
    if not usable:
        return None
    import lensfunpy

    nearest = max(usable, key=lambda entry: entry.crop_factor)
    xml = f'<lensdatabase version="1"><lens>{nearest.xml}</lens></lensdatabase>'
    database = lensfunpy.Database(xml=xml, load_common=False, load_bundled=False)
    return Listed(database.lenses[0], database)


def _built_in(body: Body) -> list[_Entry]:
    entries = (one for one in _entries("lens", body.mount) if body.mount in one.all("mount"))
    return [one for one in entries if not _WITH_AN_ADD_ON.search(one.first("model"))][:1]


def _named(name: str, body: Body) -> list[_Entry]:
    """The entries of the one lens that fits the name best. A tie gives none."""
    if (stated := LensName.of(name)) is None or _WITH_AN_ADD_ON.search(name):
        return []
    mounts = {body.mount}
    if stated.words:  # A lens on an adapter has to say whose it is.
        for mount in _entries("mount", body.mount):
            mounts.update(mount.all("compat") if mount.first("name") == body.mount else ())
    ranked: dict[tuple[int, bool], list[tuple[object, _Entry]]] = {}
    for entry in _entries("lens", f"{stated.focal_lengths[1]:g}"):
        model, maker, own = entry.first("model"), entry.first("maker"), entry.all("mount")
        if mounts.isdisjoint(own) or _WITH_AN_ADD_ON.search(model):
            continue
        listed = LensName.of(model)
        if listed and (distance := stated.distance_to(listed, maker)) is not None:
            lens = maker.lower(), listed.aperture, listed.words - set(maker.lower().split())
            ranked.setdefault((distance, body.mount not in own), []).append((lens, entry))
    best = ranked[min(ranked)] if ranked else []
    return [entry for _, entry in best] if len({lens for lens, _ in best}) == 1 else []


def _entries(tag: str, clue: str) -> Iterator[_Entry]:
    """Those with the clue near their start."""
    start, end, wanted = f"<{tag}>".encode(), f"</{tag}>".encode(), clue.lower().encode()
    for path in sorted((files("lensfunpy") / "db_files").iterdir(), key=lambda one: one.name):
        for text in path.read_bytes().split(start)[1:] if path.name.endswith(".xml") else ():
            if wanted in text[:700].lower():
                yield _Entry(text.partition(end)[0].decode())
