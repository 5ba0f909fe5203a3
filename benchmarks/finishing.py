"""Portrait, lens blur and Match, on an open photo that the vision model has described."""

import shutil
from collections.abc import Iterator
from functools import partial
from statistics import median

from sliders import MOVES, SIDE, Frame, seconds
from subject import Subject

from darkroom import Edit, Photo
from darkroom.engine.photo import pipeline_of
from darkroom.methods.things.description import describe

ROUNDS = 3
SLIDERS = "skin", "blemishes", "shine", "eyes", "teeth"
Row = tuple[str, float, str, float | None]
"""The work and its seconds, and a baseline and its seconds."""


def portraits(subject: Subject) -> Iterator[Row]:
    lips, frame, waits = Edit.from_dict({"regions": [{"select": "lips"}]}), Frame(), []
    for _ in range(ROUNDS):
        photo = _described(Photo.open(subject.portrait))
        waits.append(seconds(partial(photo.mask, lips, 0, size=SIDE)))
    yield "a face's parts", median(waits), "", None

    def moved(edit: Edit, key: str, *, draft: bool) -> float:
        times = []
        for step in range(MOVES):
            frame.time()
            changed = edit.set(key, 0.3 + 0.03 * step)
            times.append(seconds(partial(photo.render, changed, size=SIDE, draft=draft)))
        return median(times)

    photo.render(edit := Edit().set("portrait", dict.fromkeys(SLIDERS, 0.5)), size=SIDE)
    slowest = max(moved(edit, f"portrait.{one}", draft=False) for one in SLIDERS)
    photo.render(edit := edit.set("lens_blur.amount", 0.5), size=SIDE)
    drafted = moved(edit, "lens_blur.amount", draft=True)
    yield "render after the slowest Portrait slider", slowest, "frame", median(frame.timings)
    yield "draft after lens blur", drafted, "frame", median(frame.timings)


def matches(subject: Subject) -> Iterator[Row]:
    times: dict[str, list[float]] = {"match": [], "scene": []}
    for turn in range(ROUNDS):
        for strength, found in times.items():
            # Under a new name, or what was measured of it would be remembered.
            copy = subject.scratch / f"{strength}{turn}{subject.sunset.suffix}"
            photo = _described(Photo.open(subject.photo))
            found.append(
                seconds(partial(_settle, photo, shutil.copy(subject.sunset, copy), strength))
            )
    yield "from a model to a settled scene", median(times["scene"]), "match", median(times["match"])


def _settle(photo: Photo, model: str, strength: str) -> None:
    photo.render(photo.match(model, strength=strength), size=SIDE)


def _described(photo: Photo) -> Photo:
    pipeline_of(photo).original().fit(describe)
    return photo
