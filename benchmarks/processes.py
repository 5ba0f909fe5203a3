"""Whole processes, from launch to exit: Darkroom, its peers and the floor."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from subject import SHARED, Subject

from darkroom import Edit

FLOOR = (
    "import cv2, sys; "
    "cv2.imwrite(sys.argv[2], cv2.imread(sys.argv[1]), [cv2.IMWRITE_JPEG_QUALITY, 92])"
)
# A child's peak memory starts from its parent's, so a small process stands between. The system
# reports only the largest of a family, so on Linux their sum is sampled too.
_STARTER = """
import glob, os, subprocess, sys, threading, time
child, sums = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL), [0]

def held(pid):
    try:
        lists = glob.glob(f"/proc/{pid}/task/*/children")
        pages = int(open(f"/proc/{pid}/statm").read().split()[1])
        children = " ".join(open(one).read() for one in lists).split()
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") + sum(map(held, children))

def watch():
    while True:
        time.sleep(0.1)
        sums.append(held(child.pid))

threading.Thread(target=watch, daemon=True).start()
_, status, usage = os.wait4(child.pid, 0)
print(max(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), *sums))
sys.exit(bool(status))
"""

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


Row = tuple[str, Cost, str, Cost | None]
"""The work and its cost, and a baseline and its cost."""


def cost_of(command: Command, output: Path) -> Cost:
    output.unlink(missing_ok=True)
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", _STARTER, *command],
        capture_output=True,
        text=True,
        env=_as_installed(),
    )
    if done.returncode or not output.exists():
        raise RuntimeError(f"{command[0]} failed: {done.stderr[-500:]}")
    return Cost(time.perf_counter() - started, int(done.stdout))


def in_turns(commands: dict[str, Command], output: Path, rounds: int) -> dict[str, Cost]:
    """Medians. A first round, which compiles kernels and sets up folders, does not count."""
    costs = [
        {name: cost_of(command, output) for name, command in commands.items()}
        for _ in range(rounds + 1)
    ][1:]
    return {
        name: Cost(
            median(turn[name].seconds for turn in costs),
            max(turn[name].peak_bytes for turn in costs),
        )
        for name in commands
    }


def floor(photo: Path, output: Path) -> Command:
    return [sys.executable, "-c", FLOOR, photo, output]


def darkroom(subject: Subject, photo: Path, output: Path, *, measured: bool = False) -> Command:
    """A `measured` edit is as a sidecar holds it. Otherwise the export measures both models."""
    edit = subject.scratch / f"edit-{measured}.json"
    edit.write_text(json.dumps(subject.full_edit))
    if measured:
        Edit.load(edit).save(edit)
    return [sys.executable, "-m", "darkroom", "export", photo, "--edit", edit, "-o", output]


def contenders(subject: Subject, output: Path) -> dict[str, Command]:
    """A peer that is not installed, or whose settings are absent, is left out."""
    photo, folder = subject.photo, subject.scratch / "darktable"
    commands = {
        "darkroom, from a sidecar": darkroom(subject, photo, output, measured=True),
        "darkroom, measuring the models": darkroom(subject, photo, output),
        "floor": floor(photo, output),
    }
    xmp = SHARED / "peers" / "darktable-local-contrast.xmp"
    pp3 = SHARED / "peers" / "rawtherapee-local-contrast.pp3"
    if shutil.which("darktable-cli"):
        rest: Command = [output, "--core", "--configdir", folder, "--cachedir", folder]
        commands["darktable, no edit"] = ["darktable-cli", photo, *rest]
        if xmp.exists():
            commands["darktable, local contrast"] = ["darktable-cli", photo, xmp, *rest]
    if shutil.which("rawtherapee-cli") and pp3.exists():
        options: Command = ["-o", output, "-p", pp3, "-j92", "-Y", "-c", photo]
        commands["RawTherapee, local contrast"] = ["rawtherapee-cli", *options]
    return commands


def _as_installed() -> dict[str, str]:
    """An installed program has its bytecode."""
    return {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
