"""A photo editor with strokes that follow edges, and looks taken from other photographs.

The names in `__all__` are the public API. Every submodule is private, and may change.
"""

from typing import TYPE_CHECKING, Any

from darkroom.errors import DarkroomError

if TYPE_CHECKING:
    from darkroom.engine.edit import Edit
    from darkroom.engine.photo import Photo

__all__ = ["DarkroomError", "Edit", "Photo"]
__version__ = "0.1.0"
_HOMES = {"Edit": "darkroom.engine.edit", "Photo": "darkroom.engine.photo"}


def __getattr__(name: str) -> Any:
    """Imports the engine at its first use, so that the window and `--help` open without it."""
    if name not in _HOMES:
        raise AttributeError(f"module 'darkroom' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
