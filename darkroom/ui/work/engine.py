"""The engine's modules, each imported by the first worker that uses it.

They bring in numba and the image codecs, which take seconds, and the window must not wait.
"""

import importlib
import threading
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = [
    "automatic",
    "batch", "builtin", "decode", "glimpse", "lut", "masks", "matching", "merge",
    "metadata", "models",
    "overlays", "photo", "pipeline", "profiles", "readings", "sample", "shoot", "warmup",
]  # fmt: skip

if TYPE_CHECKING:
    from darkroom.engine import (
        automatic,
        batch,
        builtin,
        glimpse,
        lut,
        masks,
        matching,
        merge,
        models,
        overlays,
        photo,
        pipeline,
        readings,
        sample,
        shoot,
        warmup,
    )
    from darkroom.files import decode, metadata, profiles
else:
    # Two threads that import one package at once can each be handed half of it.
    _importing = threading.RLock()

    def __getattr__(name: str) -> ModuleType:
        if name not in __all__:
            raise AttributeError(name)
        layer = "files" if name in ("decode", "metadata", "profiles") else "engine"
        with _importing:
            globals()[name] = importlib.import_module(f"darkroom.{layer}.{name}")
        return globals()[name]
