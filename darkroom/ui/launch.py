"""The way to the window. Its photo is read while Qt loads, which leaves a core idle."""

from collections.abc import Callable, Sequence
from pathlib import Path

from darkroom.engine import interface as engine


def launch(paths: Sequence[Path], once_imported: Callable[[], None]) -> int:
    """Opens the window on photos, a folder or nothing, and returns when it is closed."""
    read_early(paths)
    from darkroom.ui.app import run

    once_imported()
    return run(paths)


def read_early(paths: Sequence[Path]) -> None:
    if len(paths) == 1 and paths[0].is_file():
        engine.begin_glimpse(paths[0].absolute(), engine.GLIMPSE_SIDE)
