"""The looks, palettes and styles that ship with the program."""

from functools import cache
from typing import Literal

from darkroom.edit.recipe import Recipe
from darkroom.files.edits import read_edit
from darkroom.files.resources import RESOURCES

Collection = Literal["looks", "palettes", "styles"]


@cache
def built_in(collection: Collection) -> dict[str, Recipe]:
    paths = sorted((RESOURCES / collection).glob("*.json"))
    return {path.stem: read_edit(path, Recipe) for path in paths}
