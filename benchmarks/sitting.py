"""A long sitting in the real window: 200 photos, with every tool in turn, and its memory."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import psutil
from subject import enlarged
from window import Photographer, display

from darkroom import Edit

PHOTOS = 200
_CLICK = {"brush": "thing", "points": [[0.5, 0.7]]}
_TOOLS: list[dict[str, Any]] = [
    {"light": {"shadows": 0.5, "clarity": 0.4}, "sharpen": {"amount": 0.5}},
    {"regions": [{"exposure": 1, "strokes": [_CLICK]}, {"select": "sky", "exposure": -1}]},
    {"look": {"model": "deep-landscape"}, "palette": {"model": "forest"}},
    {"remove": {"dust": True, "strokes": [{**_CLICK, "brush": "paint", "radius": 0.03}]}},
    {"denoise": {"luminance": 0.5}, "heal": {"strokes": [{"points": [[0.3, 0.3]]}]}},
    {"portrait": {"skin": 0.5}, "lens_blur": {"amount": 0.5}},
    {"zones": {"enabled": True}, "crop": {"angle": 2, "vertical": 0.2}},
    {"stylize": {"amount": 1}, "grade": {"monochrome": True}},
    {"negative": {"enabled": True}, "vignette": {"amount": -0.5}},
    {"regions": [{"blur": 0.5, "strokes": [{"points": [[0.2, 0.2], [0.6, 0.2]]}]}]},
]


def measure(photo: Path) -> list[float]:
    """The most MiB in each quarter of the sitting."""
    with tempfile.TemporaryDirectory() as name, display() as screen:
        (folder := Path(name) / "shoot").mkdir()
        frame = enlarged(photo, 20e6, Path(name) / "frame.jpg")
        for number in range(PHOTOS):
            os.link(frame, folder / f"{number:03}.jpg")
        homes = {f"XDG_{kind}_HOME": name for kind in ("DATA", "CONFIG")}
        command = [sys.executable, __file__, str(folder)]
        held = json.loads(subprocess.check_output(command, env=os.environ | screen | homes))
    return [max(held[start : start + PHOTOS // 4]) for start in range(0, PHOTOS, PHOTOS // 4)]


def _edit(folder: Path) -> list[float]:
    photographer, held = Photographer(folder), []
    for number in range(PHOTOS):
        photographer.pause(50)
        photographer.session.editor.apply("Edit", Edit.from_dict(_TOOLS[number % len(_TOOLS)]))
        photographer.rest()
        held.append(psutil.Process().memory_info().rss / 2**20)
        photographer.window.opener.step(1)
    return held


if __name__ == "__main__":
    from darkroom.__main__ import limit_library_threads

    limit_library_threads()
    print(json.dumps(_edit(Path(sys.argv[1]))), flush=True)
    os._exit(0)
