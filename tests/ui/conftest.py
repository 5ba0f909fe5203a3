import threading
from functools import cache, partial

import pytest
from pictures import landscape, saved
from user import User

from darkroom.engine.workshop import Workshop
from darkroom.ui import app


@pytest.fixture(scope="session")
def qapp():
    return app.application()


_warm_up_once = cache(partial(Workshop.warm_up, lambda _: None))


@pytest.fixture
def launch(qtbot, monkeypatch):
    """Opens windows. None may leave a thread behind."""
    monkeypatch.setattr(Workshop, "warm_up", lambda _: _warm_up_once())
    users = []

    def launch(path=None, **options):
        users.append(User(path, **options))
        return users[-1]

    yield launch
    for user in users:
        user.leave()
    names = [thread.name for thread in threading.enumerate()]
    assert not [name for name in names if "darkroom" in name and "kernel" not in name]


@pytest.fixture
def photo(tmp_path):
    return saved(tmp_path / "hills.png", landscape())


@pytest.fixture
def user(launch, photo):
    return launch(photo)
