"""Keeps compiled kernels on disk, in numba's cache, and loads them without its compiler.

It reaches into numba's insides. Where those are not as expected, numba's own ways apply.
"""

from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

_LAST_CHANGE = max((path.stat().st_mtime for path in Path(__file__).parent.glob("*.py")), default=0)


def ready_runtime() -> None:
    """All that a compiled kernel needs. numba would take a fifth of a second to ready the rest."""
    rtsys.initialize(cpu_target.target_context)


def adapt_cache(kernel: Any) -> None:
    cache: Any = getattr(kernel, "_cache", None)

    def load(signature: Any, context: Any) -> Any:
        ready_runtime()
        try:
            return cache._load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                cache.flush()
            return None  # It is compiled afresh.

    def save(signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # A kernel that cannot be kept still runs.
            cache._save_overload(signature, compiled)

    if hasattr(cache, "_load_overload") and hasattr(cache, "_save_overload"):
        cache.load_overload, cache.save_overload = load, save
    if hasattr(getattr(cache, "_impl", None), "reduce"):
        cache._impl.reduce = _without_idle_environments
    # numba watches only a kernel's own file, though kernels take in pieces from this folder.
    index: Any = getattr(cache, "_cache_file", None)
    if hasattr(index, "_source_stamp"):
        index._source_stamp = index._source_stamp, _LAST_CHANGE


def _without_idle_environments(compiled: Any) -> tuple[Any, ...]:
    """numba keeps the Python globals of each function that a kernel calls, such as `np.empty`.

    No kernel reads them, and loading them would import much of numba's compiler, and SciPy.
    """
    *rest, last = compiled._reduce()
    if isinstance(last, tuple):
        last = tuple(one for one in last if getattr(one, "consts", True))
    return *rest, last


def is_yet_to_compile(module: ModuleType) -> bool:
    """Whether one of its kernels could be in the cache, and is not."""
    caches = (getattr(one, "_cache", None) for one in vars(module).values())
    with suppress(Exception):  # A damaged cache, or numba's insides have changed.
        indices = (getattr(cache, "_cache_file", None) for cache in caches)
        return any(index and not index._load_index() for index in indices)
    return False
