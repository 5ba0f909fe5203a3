"""How much memory is left, and hints for glibc's allocator."""

import ctypes
import gc
import math
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

_M_ARENA_MAX = -8


def reuse_freed_blocks() -> None:
    """Once glibc has freed a large block, it keeps smaller ones for reuse.

    Until then it hands each tile's arrays back, and every page of the next tile's is a fault.
    """
    np.empty(30 * 2**20, np.uint8)


def share_freed_blocks(heaps: int) -> None:
    """glibc gives each thread a heap, so that each takes fresh pages for what another has freed."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_M_ARENA_MAX, heaps)


def give_back_freed_blocks() -> None:
    """Between photos, or the gaps that each one leaves would add up."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


@contextmanager
def uncollected() -> Iterator[None]:
    """Importing the engine or building the window makes no garbage, and looking for it is slow."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def has_room_for(need: int) -> bool:
    return need <= room()


def room() -> float:
    """The bytes that this process can still take, by the tightest of its caps."""
    if sys.platform != "linux":
        return math.inf  # The others grow their swap, and refuse cleanly at its end.
    import resource

    own, machine = _amounts("/proc/self/status"), _amounts("/proc/meminfo")
    left = [machine.get("MemAvailable", math.inf) + machine.get("SwapFree", 0)]
    for cap, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (limit := resource.getrlimit(cap)[0]) != resource.RLIM_INFINITY:
            left.append(limit - own.get(used, 0))
    return min(*left, _group_limit() - own.get("RssAnon", 0) + machine.get("SwapFree", 0))


def _amounts(path: str) -> dict[str, float]:
    try:
        lines = re.findall(r"(\w+):\s+(\d+) kB", Path(path).read_text(errors="replace"))
    except OSError:
        return {}
    return {name: 1024 * int(amount) for name, amount in lines}


@cache
def _group_limit() -> float:
    """A container's or a service's, in either version of control groups."""
    root, limits = Path("/sys/fs/cgroup"), [math.inf]
    places = [root / "memory.max", root / "memory" / "memory.limit_in_bytes"]
    with suppress(OSError):
        for name in re.findall(r"(?m)^0::/(.+)$", Path("/proc/self/cgroup").read_text()):
            places += [root / group / "memory.max" for group in (name, *Path(name).parents)]
    for place in places:
        with suppress(OSError, ValueError):
            limits.append(int(place.read_text()))
    return min(limits)
