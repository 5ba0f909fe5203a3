"""The program's entry point, where the command line is handed the window."""

import gc
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path


def main() -> None:
    # Nothing here multiplies large matrices, and BLAS's idle threads spin against the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    usual = gc.get_threshold()
    gc.set_threshold(100_000)  # A command spends a tenth of its imports collecting nothing.
    from darkroom.cli.commands import run

    status = run(sys.argv[1:], partial(_open_window, usual))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    os._exit(status)  # All is written. Taking numba apart would take another quarter of a second.


def _open_window(gc_threshold: tuple[int, ...], path: Path | None) -> int:
    from darkroom.ui.app import run

    gc.set_threshold(*gc_threshold)
    return run(path)


if __name__ == "__main__":
    main()
