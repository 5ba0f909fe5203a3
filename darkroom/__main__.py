"""The program's entry point, where the command line is handed the window."""

import os
import sys
from pathlib import Path


def main() -> None:
    # Nothing here multiplies large matrices, and BLAS's idle threads spin against the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from darkroom.cli.commands import run

    sys.exit(run(sys.argv[1:], _open_window))


def _open_window(path: Path | None) -> int:
    from darkroom.ui.app import run

    return run(path)


if __name__ == "__main__":
    main()
