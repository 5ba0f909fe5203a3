"""Keep the complaints of LibRaw and OpenEXR off the terminal. Neither can be told to be quiet.

The standard streams belong to the whole process, so what other threads write is passed on.
"""

import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import IO, Any, TextIO

STDERR = 2
COMPLAINT = re.compile(
    rb"^.*(: \(EXR_ERR_\w+\) |: Unexpected end of file|: data corrupted at \d"
    rb"|Premature end of JPEG|Corrupt JPEG data).*\n",
    re.MULTILINE,
)

_lock = threading.Lock()
_threads: set[int] = set()
_redirections = ExitStack()


@contextmanager
def hushed() -> Iterator[None]:
    with _lock:
        if not _threads:
            with suppress(OSError):  # A windowed program has no streams to keep clean.
                _redirections.enter_context(_filtered_stderr())
            if sys.stdout is not None:
                _redirections.enter_context(redirect_stdout(_OtherThreads(sys.stdout)))
        _threads.add(threading.get_ident())
    try:
        yield
    finally:
        with _lock:
            _threads.remove(threading.get_ident())
            if not _threads:
                _redirections.close()


@contextmanager
def _filtered_stderr() -> Iterator[None]:
    with _scratch_file() as held, os.fdopen(os.dup(STDERR), "wb") as terminal:
        os.dup2(held.fileno(), STDERR)
        try:
            yield
        finally:
            os.dup2(terminal.fileno(), STDERR)
            held.seek(0)
            terminal.write(COMPLAINT.sub(b"", held.read()))


def _scratch_file() -> IO[bytes]:
    if hasattr(os, "memfd_create"):  # In memory, so that a full disk can still be reported.
        return os.fdopen(os.memfd_create("stderr"), "w+b", buffering=0)
    return tempfile.TemporaryFile(buffering=0)


class _OtherThreads:
    """OpenEXR's binding complains with Python's `print`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() in _threads else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
