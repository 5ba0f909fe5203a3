import hashlib
import os
import pickle
import threading
from pathlib import Path

import pytest

from darkroom.__main__ import limit_library_threads
from darkroom.vision import weights
from darkroom.vision.registry import OUTLINE

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
limit_library_threads()


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's data and settings."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    monkeypatch.setattr("darkroom.ui.work.thumbnails.cache_folder", lambda: home / "cache")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))


@pytest.fixture(autouse=True, scope="session")
def one_look_at_each_picture(tmp_path_factory):
    """Hundreds of tests ask the real networks and the solver the same things, at seconds each."""
    from darkroom.imaging import multigrid
    from darkroom.methods.things import description, faces, looking

    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    folder = Path(os.environ.setdefault("DARKROOM_TEST_LOOKS", str(folder)))  # For inner runs.

    def once(name, work, *question):
        kept = folder / (name + hashlib.sha1(pickle.dumps(question)).hexdigest())
        if kept.exists() and weights.FOLDER_VARIABLE not in os.environ:
            return pickle.loads(kept.read_bytes())
        answer = work()
        unfinished = kept.with_suffix(f".{threading.get_native_id()}")
        unfinished.write_bytes(pickle.dumps(answer))
        unfinished.replace(kept)
        return answer

    def looked_once(run):
        def look(pixels, check):
            check()
            return once(run.__name__, lambda: run(pixels, check), pixels.shape, pixels.tobytes())

        return look

    def read_once(picture, *prompt, run=looking.decode):
        return once("decode", lambda: run(picture, *prompt), picture.coarse[..., :8], prompt)

    def coarsened_once(_, *ties, run=multigrid.Hierarchy.of_grid):
        return once("coarsen", lambda: run(*ties), *ties)

    with pytest.MonkeyPatch.context() as patch:
        if not os.environ.get("DARKROOM_THOROUGH"):
            patch.setattr(description, "forward", looked_once(description.forward))
            patch.setattr(faces, "forward", description.forward)
            patch.setattr(looking, "encode", looked_once(looking.encode))
            patch.setattr(looking, "decode", read_once)
            patch.setattr(multigrid.Hierarchy, "of_grid", classmethod(coarsened_once))
        yield


@pytest.fixture
def vision():
    """The real model, which `darkroom setup` fetches."""
    if not weights.has_weights():
        pytest.skip("needs the vision model: run `darkroom setup`")
    return weights.weights_path()


@pytest.fixture
def outlines(vision):
    if not weights.has_weights(OUTLINE):
        pytest.skip("needs the outline model: run `darkroom setup`")


@pytest.fixture
def no_outlines(vision, tmp_path_factory, monkeypatch):
    """A machine that has the vision model alone."""
    folder = tmp_path_factory.mktemp("vision-only")
    (folder / vision.name).symlink_to(vision)
    monkeypatch.setenv(weights.FOLDER_VARIABLE, str(folder))
    return folder


@pytest.fixture
def no_weights(tmp_path_factory, monkeypatch):
    """A machine that has not fetched them. Ask for it after anything that needs them."""
    folder = tmp_path_factory.mktemp("no-weights")
    monkeypatch.setenv(weights.FOLDER_VARIABLE, str(folder))
    return folder
