"""A second process for the work that needs SciPy.

Importing SciPy, and pyamg's set-up, hold the interpreter lock for a fifth of an export. Another
process does both on a core that would be idle. Without one, the work is done in this process.
"""

import gc
import importlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeVar, cast

from darkroom.imaging.parallel import second_process

Result = TypeVar("Result")

_PIPE_BYTES = 2**20
"""Each read of a pipe waits anew for the interpreter lock, so they had better be few."""
_importing, _asking = threading.Lock(), threading.Lock()
_running: "list[subprocess.Popen[bytes]]" = []


@contextmanager
def importing() -> Iterator[None]:
    """Held to import SciPy, or what needs it. Two threads that do so at once can each get half."""
    if "numba" in sys.modules:
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock:  # Compiling a kernel imports this much of it.
            import scipy.linalg  # noqa: F401
    with _importing:
        yield


@contextmanager
def started(libraries: Sequence[str]) -> Iterator[None]:
    """It imports the libraries at once, and then takes every `call`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "pipesize": _PIPE_BYTES}
    with second_process(__name__, *libraries, **pipes) as process:
        _running[:] = [process] if process else []
        try:
            yield
        finally:
            _running.clear()


def call(function: Callable[..., Result], *arguments: object) -> Result:
    """The function's module should not import numba, or the other process would have to."""
    with _asking:
        for process in _running[:1]:
            assert process.stdin and process.stdout
            try:
                pickle.dump((function, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
                return cast(Result, pickle.load(process.stdout))
            except Exception:  # Whatever it died of is raised below, if it happens here too.
                _running.clear()
    return function(*arguments)


def _serve(libraries: Sequence[str]) -> None:
    for name in libraries:
        importlib.import_module(name)
    with suppress(EOFError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
            sys.stdout.flush()


if __name__ == "__main__":
    gc.disable()
    _serve(sys.argv[1:])
