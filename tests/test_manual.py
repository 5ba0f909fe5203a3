"""The manual's examples run, its links lead somewhere, and its reference is current."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pictures import COFFEE, ROCKET

from darkroom import Edit, Photo
from darkroom.cli.commands import run
from darkroom.imaging.geometry import View

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def photos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shoot").mkdir()
    for name in ("photo.jpg", "admired.jpg", "shoot/one.jpg"):
        shutil.copy(ROCKET, name)
    shutil.copy(COFFEE, "model.png")


@pytest.mark.parametrize("page", ["README.md", "docs/scripting.md"])
def test_the_commands_run(page, photos):
    for line in "".join(examples(page, "sh")).splitlines():
        if line.startswith("darkroom ") and "setup" not in line:  # That one needs a network.
            assert run(shlex.split(line)[1:], lambda path: 0) == 0, line
    assert Path("finished/one-darkroom.jpg").exists()


def test_the_python_example_runs(photos):
    exec(*examples("docs/scripting.md", "python"), {})
    assert Photo.open("out.tif").size == (640, 427)


def test_the_edit_file_example_loads():
    assert Edit.from_dict(json.loads(*examples("docs/edit-file.md", "json"))).look.measured


def test_the_example_method_brightens_the_top():
    names = {"__name__": __name__}
    exec("\n".join(examples("docs/adding-a-method.md", "python")), names)
    step = names["skylight"](SimpleNamespace(skylight=names["Skylight"](amount=1)), None)
    tile = SimpleNamespace(view=View.whole((300, 200)))
    result = step.apply(np.ones((3, 200, 300), np.float32), tile)
    assert result[0, [0, 199], 0] == pytest.approx([2, 1], abs=0.01)


def test_the_reference_is_what_the_declarations_give():
    for path, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert path.read_text("utf-8").split() == text.split(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
