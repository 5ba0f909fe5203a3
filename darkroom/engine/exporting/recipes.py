"""Export recipes: named options, built in or kept in the data folder."""

import difflib
import json
from dataclasses import asdict, replace
from urllib.parse import unquote

from darkroom.engine.exporting.options import ExportOptions
from darkroom.engine.models.presets import preset_path
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import data_folder, make_folder
from darkroom.files.sidecars.edits import read_json

BUILT_IN = {
    "Web": ExportOptions("jpeg", 2048, 85, strip_gps=True, sharpen="screen", name="{name}-web"),
    "Print": ExportOptions(
        "jpeg", quality=98, paper="a4", dpi=300, sharpen="glossy", name="{name}-print"
    ),
    "Archive": ExportOptions("tiff", depth=16, color_space="prophoto", name="{name}-archive"),
}
_VERSION = 1


def recipes() -> tuple[dict[str, ExportOptions], list[str]]:
    """One of the user's own replaces a built-in one of its name. With them come any problems."""
    found, problems = dict(BUILT_IN), []
    for path in sorted((data_folder() / "recipes").glob("*.json")):
        try:
            found[unquote(path.stem)] = _recipe_in(read_json(path))
        except DarkroomError as error:
            problems.append(f"{path}: {str(error).removeprefix(f'{path}: ')}")
    return found, problems


def _recipe_in(stored: object) -> ExportOptions:
    if not isinstance(stored, dict):
        raise DarkroomError("an export recipe must be a JSON object")
    if stored.pop("version", _VERSION) != _VERSION:
        raise DarkroomError("it was written by a newer Darkroom")
    known = asdict(ExportOptions())
    for key in stored.keys() - known.keys():
        nearest = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
        raise DarkroomError(
            f"unknown key {key[:60]}" + "".join(f"; did you mean {one}?" for one in nearest)
        )
    return replace(ExportOptions(**stored), overwrite=False)


def recipe_named(name: str) -> ExportOptions:
    found, problems = recipes()
    broken = [
        one
        for one in problems
        if one.casefold().startswith(f"{preset_path('recipes', name)}:".casefold())
    ]
    for title, options in found.items():
        if title.casefold() == name.casefold() and not broken:
            return options
    raise DarkroomError(
        broken[0] if broken else f"{name}: not one of the recipes {', '.join(found)}"
    )


def save_recipe(name: str, options: ExportOptions) -> None:
    stored = {"version": _VERSION, **asdict(options)}
    del stored["overwrite"]
    make_folder((path := preset_path("recipes", name)).parent)
    write_whole(path, json.dumps(stored, indent=2).encode(), overwrite=True)
