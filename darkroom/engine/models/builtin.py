"""The looks, palettes, styles, scenes and gallery that ship with the program."""

from functools import cache
from typing import Literal

from darkroom.edit.plain import PlainEdit
from darkroom.files.resources import RESOURCES
from darkroom.files.sidecars.edits import read_edit

Collection = Literal["looks", "palettes", "styles", "gallery", "scenes"]


@cache
def built_in(collection: Collection) -> dict[str, PlainEdit]:
    paths = sorted((RESOURCES / collection).glob("*.json"))
    # A number before a name gives its place.
    return {path.stem.rpartition(".")[2]: read_edit(path, PlainEdit) for path in paths}
