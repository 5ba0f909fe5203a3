"""The threads that kernels run on, and processes for what threads cannot share out."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_helpers = ThreadPoolExecutor(CORES, thread_name_prefix="darkroom-kernel")
"""One more than a call uses, to take the core of a caller that is waiting for a nested one."""


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The calling thread works too, so calls may nest, and an export cannot starve a preview."""
    waiting = list(enumerate(items))[::-1]
    results: dict[int, Result] = {}

    def drain() -> None:
        while True:
            try:
                index, item = waiting.pop()
            except IndexError:
                return
            try:
                results[index] = work(item)
            except BaseException:
                waiting.clear()
                raise

    helpers = [_helpers.submit(drain) for _ in range(min(CORES, len(items)) - 1)]
    try:
        drain()
    finally:
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    return [results[index] for index in range(len(items))]


@contextmanager
def second_process(
    module: str, *arguments: str, **pipes: Any
) -> "Iterator[subprocess.Popen[bytes] | None]":
    """Runs one of our modules meanwhile. It is only a help, so it is None where it cannot be."""
    process = None
    if CORES > 1 and not getattr(sys, "frozen", False):
        silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        command = [sys.executable, "-P", "-m", module, *arguments]
        with suppress(OSError):
            process = subprocess.Popen(command, **(silent | pipes))
    try:
        yield process
    finally:
        if process:
            with suppress(OSError), process:  # Its pipes may be broken.
                process.kill()
