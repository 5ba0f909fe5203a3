import os

import pytest

from darkroom.__main__ import limit_library_threads

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
limit_library_threads()


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's data and settings."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
