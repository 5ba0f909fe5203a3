"""The program's entry point, where the command line is handed the window."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path


def main() -> None:
    limit_library_threads()
    usual = gc.get_threshold()
    gc.set_threshold(500_000)  # A command spends a tenth of its imports collecting nothing.
    from darkroom.cli.commands import run

    status = run(sys.argv[1:], partial(_open_window, usual))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    os._exit(status)  # All is written. Taking numba apart would take another quarter of a second.


def limit_library_threads() -> None:
    """The kernels already use every core, and more threads from these only get in their way."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", str(max(1, (os.cpu_count() or 1) // 2)))


def _open_window(gc_threshold: tuple[int, ...], paths: Sequence[Path]) -> int:
    from darkroom.ui.launch import launch

    return launch(paths, partial(gc.set_threshold, *gc_threshold))


if __name__ == "__main__":
    main()
