"""The installed program on a real X server, under a real mouse."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)


@pytest.fixture
def screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen([*command, "-noreset"], stdout=subprocess.PIPE) as server:
        try:
            yield (
                os.environ
                | {"DISPLAY": f":{int(server.stdout.readline())}"}
                | {"QT_QPA_PLATFORM": "xcb"}
            )
        finally:
            server.terminate()


def strokes_in(sidecar):
    regions = json.loads(sidecar.read_text())["regions"] if sidecar.exists() else []
    return [stroke["points"] for region in regions for stroke in region["strokes"]]


def drag_then_kill(photo, screen, y):
    def xdotool(*words):
        subprocess.run(["xdotool", *map(str, words)], env=screen, check=True, timeout=60)

    with subprocess.Popen([sys.executable, "-m", "darkroom", photo], env=screen) as program:
        try:
            xdotool("search", "--sync", "--onlyvisible", "--name", photo.name)
            xdotool("sleep", 0.5, "mousemove", 300, y, "mousedown", 1)
            for x in range(340, 701, 40):
                xdotool("mousemove", x, y, "sleep", 0.02)
            xdotool("mouseup", 1)
            time.sleep(2)
        finally:
            program.kill()


@pytest.mark.long
def test_a_drag_is_saved_within_two_seconds_and_survives_a_kill(photo, screen):
    sidecar = photo.with_name(photo.name + ".darkroom.json")
    drag_then_kill(photo, screen, 160)
    (first,) = strokes_in(sidecar)
    assert first[-1][0] - first[0][0] > 0.35
    assert max(y for _, y in first) < 0.3
    drag_then_kill(photo, screen, 220)
    kept, second = strokes_in(sidecar)
    assert kept == first
    assert second[0][1] > first[0][1]
