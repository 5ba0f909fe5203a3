"""The Python API on an open photo, in turns with the plain numpy frame that it is measured in."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from processes import cost_of, floor
from subject import Subject

from darkroom import Edit, Photo

PASSES, MOVES = 5, 5
SIDE = 1600
NOISE = "noise reduction, at 1:1"

Change = Callable[[Edit, float], Edit]


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


class Frame:
    """An exposure map applied to a 1600x1067 float picture, and encoded as 8-bit sRGB."""

    def __init__(self) -> None:
        chance = np.random.default_rng(0)
        self._picture = chance.random((1067, SIDE, 3), np.float32)
        self._stops = chance.random((1067, SIDE), np.float32) - 0.5
        self.timings: list[float] = []

    def time(self) -> None:
        self.timings.append(seconds(self._draw))

    def _draw(self) -> object:
        light = np.clip(self._picture * np.exp2(self._stops)[..., None], 0, 1)
        curved = np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)
        return (curved * 255 + 0.5).astype(np.uint8)


def _slider(key: str) -> Change:
    return lambda edit, value: edit.set(key, value)


def _new_stroke(edit: Edit, value: float) -> Edit:
    return edit.set("regions.0.strokes.1", {"points": [[0.2, value / 2], [0.6, value / 2]]})


CHANGES: dict[str, Change] = {
    "light slider": _slider("light.exposure"),
    "region slider": _slider("regions.0.exposure"),
    "protected region slider": lambda edit, value: edit.set("regions.0.protect_whites", value),
    **{name: _slider(f"light.{name}") for name in ("shadows", "vibrance", "dehaze", "clarity")},
    "vignette": _slider("vignette.amount"),
    "perspective": _slider("crop.vertical"),
    "grade slider": _slider("grade.mixer.blue.saturation"),
    "region's grade": _slider("regions.0.grade.mixer.blue.saturation"),
    "look amount": _slider("look.amount"),
    "palette amount": _slider("palette.amount"),
    "stylise amount": _slider("stylize.amount"),
    "curve": lambda edit, value: edit.set("look.curve", [[0.5, value]]),
    "new stroke": _new_stroke,
}


def measure(subject: Subject) -> dict[str, float]:
    """Median seconds for `render` after each change to the full edit, and for its baselines."""
    photo, edit, frame = Photo.open(subject.photo), Edit.from_dict(subject.full_edit), Frame()

    output = subject.scratch / "open.jpg"

    def after(change: Change, value: float) -> float:
        frame.time()
        return seconds(lambda: photo.render(change(edit, value), size=SIDE))

    def export() -> float:
        return seconds(lambda: photo.export(edit, output, overwrite=True))

    # In several passes, so that a busy moment on the machine cannot fall on one figure alone.
    timings: dict[str, list[float]] = {name: [] for name in (*CHANGES, NOISE, "export", "floor")}
    for shift in np.linspace(0, 0.02, PASSES).tolist():
        for name, change in CHANGES.items():
            after(change, 0.2 + shift)  # The first may need a fit, which later moves do not.
            timings[name] += [after(change, 0.31 + 0.04 * step + shift) for step in range(MOVES)]
        for amount in (0.3 + shift, 0.6 + shift):
            smoothed = Edit().set("denoise", {"luminance": amount, "color": amount})
            at_full_size = partial(photo.render, smoothed, window=(0, 0, SIDE, 1067))
            timings[NOISE].append(seconds(at_full_size))
        timings["export"].append(export())
        timings["floor"].append(cost_of(floor(subject.photo, output), output).seconds)
    times = {name: median(found) for name, found in timings.items()}
    return times | {"frame": median(frame.timings)}
