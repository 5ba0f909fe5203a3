"""Keeps compiled kernels on disk, in numba's cache, and loads them without its compiler.

It reaches into numba's insides. Where those are not as expected, numba's own ways apply.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import codegen
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

_LAST_CHANGE = max((one.stat().st_mtime for one in Path(__file__).parent.glob("jit.py")), default=0)
"""Of the compiler's options and intrinsics, which are no part of any kernel's code."""


def ready_runtime() -> None:
    """All that a compiled kernel needs. numba would take a fifth of a second to ready the rest."""
    rtsys.initialize(cpu_target.target_context)


def adapt_cache(kernel: Any) -> None:
    cache: Any = getattr(kernel, "_cache", None)

    def load(signature: Any, context: Any) -> Any:
        ready_runtime()
        _watch_pieces(kernel)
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
    compiler: Any = getattr(kernel, "_compiler", None)
    if hasattr(compiler, "compile"):
        compiler.compile = _in_one_pass()(compiler.compile)
    if hasattr(getattr(cache, "_impl", None), "reduce"):
        cache._impl.reduce = _without_idle_environments


@contextmanager
def _in_one_pass() -> Iterator[None]:
    """numba optimises each function, and then all of them together. The first only takes time.

    It holds its compiler's lock meanwhile, so no other program's function is affected.
    """
    library: Any = getattr(codegen, "CPUCodeLibrary", None)
    if (usual := getattr(library, "_optimize_functions", None)) is None:
        yield
        return

    def lay_out(self: Any, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    library._optimize_functions = lay_out
    try:
        yield
    finally:
        library._optimize_functions = usual


def _watch_pieces(kernel: Any) -> None:
    """numba watches only a kernel's own file, though it takes in pieces from others."""
    index: Any = getattr(getattr(kernel, "_cache", None), "_cache_file", None)
    if hasattr(index, "_source_stamp") and not hasattr(index, "watches_pieces"):
        digest = hashlib.sha256()
        for piece in _pieces(kernel.py_func, set()):
            digest.update(piece)
        index._source_stamp = index._source_stamp, _LAST_CHANGE, digest.hexdigest()
        index.watches_pieces = True


def _pieces(value: Any, seen: set[int]) -> Iterator[bytes]:
    """All the code and constants that compiling it would take in."""
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType) and id(value) not in seen:
        seen.add(id(value))
        yield from _pieces(value.__code__, seen)
        for name in _names_in(value.__code__):
            used = value.__globals__.get(name)
            is_ours = isinstance(used, ModuleType) and used.__name__.startswith("darkroom")
            for one in (
                (getattr(used, n, None) for n in _names_in(value.__code__)) if is_ours else [used]
            ):
                yield from _pieces(one, seen)
    elif isinstance(value, CodeType):
        yield value.co_code + " ".join(value.co_names).encode()
        yield from _pieces(value.co_consts, seen)
    elif isinstance(value, tuple):
        for item in value:
            yield from _pieces(item, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.tobytes()
    elif isinstance(value, int | float):
        yield repr(value).encode()


def _names_in(code: CodeType) -> list[str]:
    inner = (one for one in code.co_consts if isinstance(one, CodeType))
    return [*code.co_names, *(name for one in inner for name in _names_in(one))]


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
        for one in vars(module).values():
            _watch_pieces(one)
        indices = (getattr(cache, "_cache_file", None) for cache in caches)
        return any(index and not index._load_index() for index in indices)
    return False
