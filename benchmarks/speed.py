"""Every speed figure, as a ratio to a peer or baseline that was measured in the same run."""

import argparse
import json
import os
import shutil
import sys
import tempfile
from functools import cached_property
from pathlib import Path
from statistics import median

from darkroom.__main__ import limit_library_threads

limit_library_threads()

import bundle
import finishing
import loads
import processes
import shoot
import sitting
import sliders
import stylize
import window
from subject import Subject, enlarged

from darkroom import Edit, Photo

PARTS = (
    "export",
    "sliders",
    "finishing",
    "window",
    "bundle",
    "shoot",
    "sitting",
    "vision",
    "scale",
    "stylize",
    *loads.LOADS,
)
ROUNDS = 5
MIB = 2**20


def show(work: str, seconds: float, *against: tuple[str, float | None], note: str = "") -> None:
    ratios = [f"{seconds / baseline:.2f} x {name}" for name, baseline in against if baseline]
    print(f"{work:44}{1000 * seconds:7.0f} ms   {'; '.join([*ratios, *[note] * bool(note)])}")


class Run:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._output = subject, subject.scratch / "out.jpg"

    @cached_property
    def _costs(self) -> dict[str, processes.Cost]:
        contenders = processes.contenders(self._subject, self._output)
        return processes.in_turns(contenders, self._output, ROUNDS)

    @cached_property
    def _renders(self) -> dict[str, float]:
        return sliders.measure(self._subject)

    def _peer(self, name: str) -> tuple[str, float | None]:
        return name, self._costs[name].seconds if name in self._costs else None

    def export(self) -> None:
        darktables = self._peer("darktable, local contrast"), self._peer("darktable, no edit")
        for name, cost in self._costs.items():
            against = darktables if name.startswith("darkroom") else ()
            show(name, cost.seconds, *against, note=f"{cost.peak_bytes / MIB:.0f} MiB")
        show("export of an open photo", self._renders["export"], ("floor", self._renders["floor"]))

    def sliders(self) -> None:
        show("frame", self._renders["frame"])
        for name in (*sliders.CHANGES, sliders.NOISE):
            show(f"render after {name}", self._renders[name], ("frame", self._renders["frame"]))

    def finishing(self) -> None:
        for measure in (finishing.portraits, finishing.matches):
            for work, seconds, title, baseline in measure(self._subject):
                show(work, seconds, (title, baseline))

    def window(self) -> None:
        subject, frame, name = self._subject, sliders.Frame(), "darktable, no edit"
        darktable, exports = processes.contenders(subject, self._output).get(name), []

        def time_baselines() -> None:
            for _ in range(3):
                frame.time()
            if darktable:
                exports.append(processes.cost_of(darktable, self._output).seconds)

        times = window.measure(subject.photo, subject.palette, time_baselines)
        for work, seconds in times.items():
            if "launch" in work:
                later = "a later launch", times["launch to photo"] if "first" in work else None
                show(work, seconds, (name, median(exports) if exports else None), later)
            else:
                show(work, seconds, ("frame", median(frame.timings)))

    def bundle(self) -> None:
        if not (bundle.BUNDLE.exists() and shutil.which("Xvfb")):
            print("The bundle is left out. It needs `make app` and Xvfb.")
            return
        first, later = bundle.measure(self._subject)
        show("first launch of the bundle", first, ("a later launch", later))

    def shoot(self) -> None:
        frame = sliders.Frame()
        for _ in range(5):
            frame.time()
        for work, figure in shoot.measure(self._subject.photo).items():
            if work.endswith("MiB"):
                print(f"{work:44}{figure:7.0f}")
            else:
                show(work, figure, ("frame", median(frame.timings)))

    def sitting(self) -> None:
        quarters = ", ".join(f"{one:.0f}" for one in sitting.measure(self._subject.photo))
        print(f"200 photos with every tool: {quarters} MiB, by quarters")

    def vision(self) -> None:
        subject, plain = self._subject, ["--set", "light.exposure=-1"]
        saved = subject.scratch / "sky.json"
        sky = Edit.from_dict({"regions": [{"select": "sky", "exposure": -1}]})
        # `save` would fill in the answer from an earlier part of this run.
        (unanswered := subject.scratch / "any-sky.json").write_text(json.dumps(sky.to_dict()))
        Photo.open(subject.photo).mask(sky, 0, size=64)
        sky.save(saved)
        export = [sys.executable, "-m", "darkroom", "export", str(subject.photo), "--overwrite"]
        commands = {
            f"export with {name}": [*export, "-o", str(self._output), *arguments]
            for name, arguments in (
                ("a light slider", plain),
                ("a saved sky", ["--edit", str(saved)]),
                ("a sky still to find", ["--edit", str(unanswered)]),
            )
        }
        costs = processes.in_turns(commands, self._output, 3)
        baseline = "a light slider", costs["export with a light slider"].seconds
        for name, cost in costs.items():
            show(name, cost.seconds, baseline, note=f"{cost.peak_bytes / MIB:.0f} MiB")

    def scale(self) -> None:
        subject = self._subject
        width, height = Photo.open(subject.photo).size
        huge = enlarged(subject.photo, 10 * width * height, subject.scratch / "huge.jpg")
        commands = {
            name: processes.darkroom(subject, photo, self._output)
            for name, photo in (("usual", subject.photo), ("huge", huge))
        }
        usual, large = processes.in_turns(commands, self._output, 2).values()
        pixels = 10 * width * height
        show(
            f"full edit of {pixels / 1e6:.0f} MP",
            large.seconds,
            (f"{pixels / 1e7:.0f} MP", usual.seconds),
            note=f"{large.peak_bytes / pixels:.1f} bytes a pixel",
        )

    def load(self, name: str) -> None:
        for work, cost, title, baseline in loads.LOADS[name](self._subject, self._output):
            against = title, baseline and baseline.seconds
            show(work, cost.seconds, against, note=f"{cost.peak_bytes / MIB:.0f} MiB")

    def stylize(self) -> None:
        times = stylize.measure(self._subject)
        show("exact geodesic filter", times["exact"])
        show("whole stylise fit", times["fit"], ("the exact filter", times["exact"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photo", nargs="?", type=Path)
    parser.add_argument("--only", choices=PARTS, nargs="+")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        subject = Subject.of(arguments.photo, Path(scratch))
        print(f"{subject.photo.name}, on {os.cpu_count()} cores")
        run = Run(subject)
        for part in arguments.only or PARTS:
            if part in loads.LOADS:
                run.load(part)
            else:
                getattr(run, part)()


if __name__ == "__main__":
    main()
