"""The files that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds the folder inside the package, and a checkout beside it.
RESOURCES = (
    _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
)
GUIDE = (
    RESOURCES / "guide" if (RESOURCES / "guide").is_dir() else _PACKAGE.parent / "docs" / "guide"
)
