"""How soon the bundle shows a photo, as seen from outside, in Xvfb's frame buffer."""

import shutil
import subprocess
import time
from pathlib import Path
from statistics import median

import cv2
import numpy as np
from subject import Subject
from window import LAUNCHES, PATIENCE, xvfb

BUNDLE = Path(__file__).parents[1] / "dist" / "darkroom"
MAGENTA = 255, 0, 255


def measure(subject: Subject) -> tuple[float, float]:
    """Median seconds for the first launch of a fresh copy, and for the next."""
    pixels, scratch = cv2.imread(str(subject.photo)), subject.scratch
    pixels[: len(pixels) // 4] = MAGENTA
    cv2.imwrite(str(photo := scratch / "marked.jpg"), pixels)
    times = []
    for _ in range(LAUNCHES):
        home = shutil.copytree(BUNDLE, scratch / "home" / "app", symlinks=True).parent
        times.append([_launch(home, photo) for _ in range(2)])
        shutil.rmtree(home)
    first, later = map(median, zip(*times, strict=True))
    return first, later


def _launch(home: Path, photo: Path) -> float:
    with xvfb("-fbdir", str(home)) as screen:
        shown = np.memmap(home / "Xvfb_screen0", np.uint8, "r").reshape(-1, 4)[::997, :3]
        started, environment = time.perf_counter(), screen | {"HOME": str(home), "LANG": "C.UTF-8"}
        with subprocess.Popen([home / "app" / "darkroom", photo], env=environment) as program:
            try:
                while (np.abs(shown - np.array(MAGENTA)).max(axis=1) < 20).mean() < 0.02:
                    if program.poll() is not None or time.perf_counter() > started + PATIENCE:
                        raise RuntimeError("the bundle did not show the photo")
                    time.sleep(0.01)
                return time.perf_counter() - started
            finally:
                program.kill()
