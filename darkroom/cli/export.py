"""`darkroom export`."""

import json
import os
import re
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from darkroom.cli.terminal import (
    PATH,
    bad_usage,
    complain,
    edit_option,
    overwrite_option,
    progress_bar,
    say,
)
from darkroom.edit.codec import read_item, read_value
from darkroom.edit.grade import Lut
from darkroom.edit.keys import setting_at
from darkroom.edit.matched import AGREEING, STRENGTHS
from darkroom.edit.parts import with_parts
from darkroom.edit.recipe import Recipe, Rendition
from darkroom.engine.models import load_sidecar, read_located, with_model, with_setting
from darkroom.engine.names import SUFFIX, destinations
from darkroom.engine.options import ExportOptions
from darkroom.errors import DarkroomError
from darkroom.files.folders import make_folder
from darkroom.files.formats import FORMATS
from darkroom.files.orphans import orphan_of, orphans_in
from darkroom.files.sidecar import beside, find_sidecar
from darkroom.imaging.spaces import COLOR_SPACES

if TYPE_CHECKING:
    from darkroom.engine.photo import Photo


@click.command()
@click.argument("photos", nargs=-1, required=True, type=PATH, metavar="PHOTO...")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="A file, whose extension picks the format, or a folder. "
    "Default: NAME-darkroom.jpg beside the photo.",
)
@edit_option
@click.option("--look", metavar="MODEL", help="A photo, an edit file or a built-in name.")
@click.option("--palette", metavar="MODEL", help="A photo, an edit file or a built-in name.")
@click.option(
    "--match", metavar="MODEL", help="Take the treatment of a photo, or of a look in the gallery."
)
@click.option(
    "--strength", type=click.Choice(STRENGTHS), default="match", help="Of --match. Default: match."
)
@click.option(
    "--match-shoot",
    type=PATH,
    metavar="PHOTO",
    help="Agree with this photo and its sidecar, in exposure, white balance and grade.",
)
@click.option("--auto", is_flag=True, help="Set the light sliders and white balance.")
@click.option("--level", is_flag=True, help="Straighten by the photo's own edges.")
@click.option("--upright", is_flag=True, help="Level, and mend converging verticals.")
@click.option("--lut", metavar="FILE", help="Apply a .cube file or a HaldCLUT picture.")
@click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="KEY=VALUE",
    help="Any setting. Repeatable, and applied last.",
)
@click.option("--size", type=int, metavar="PIXELS", help="The longer side. Never enlarges.")
@click.option("--format", metavar="NAME", help=f"When -o is a folder: {', '.join(FORMATS)}.")
@click.option("--quality", type=int, default=92, metavar="N", help="From 1 to 100. Default: 92.")
@click.option("--depth", type=int, metavar="8|16", help="Bits in each channel. Default: 8.")
@click.option(
    "--color-space", type=click.Choice(COLOR_SPACES), default="srgb", help="Default: srgb."
)
@click.option("--hdr", is_flag=True, help="Add a gain map, for HDR screens. JPEG only.")
@click.option("--strip-gps", is_flag=True, help="Leave out where the photo was taken.")
@click.option("--strip-metadata", is_flag=True, help="Leave out all EXIF, XMP and IPTC.")
@overwrite_option
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Photos at once. The default fits cores and memory.",
)
def export(
    photos: tuple[Path, ...],
    output: str | None,
    edit: Path | None,
    look: str | None,
    palette: str | None,
    match: str | None,
    strength: str,
    match_shoot: Path | None,
    auto: bool,
    level: bool,
    upright: bool,
    lut: str | None,
    changes: tuple[str, ...],
    jobs: int | None,
    **keywords: Any,
) -> int:
    """Finish photos, with no display needed. A folder means its photos."""
    from darkroom.engine.batch import Job, run_batch

    with bad_usage():
        options, settings = ExportOptions(**keywords), [_parse_change(text) for text in changes]
    sources, complete = _photos_named(photos)
    one_file = Path(output) if output and not _is_folder(output) else None
    with bad_usage():
        if one_file and len(sources) > 1:
            raise DarkroomError(
                f"{one_file}: one file cannot hold {len(sources)} photos; give a folder"
            )
        options.depth_in(options.format_of(one_file or Path(f"any.{options.format or 'jpg'}")))

    orphans, needs_photo = cache(orphans_in), match or match_shoot or auto or level or upright
    if edit and edit.suffix.lower() == ".xmp":
        from darkroom.files.lightroom import read_preset

        complain(read_preset(edit).caveat)

    def edit_for(photo: Path) -> Recipe:
        stored = edit or find_sidecar(photo)
        if not stored and (orphan := orphan_of(photo, orphans(photo.parent))):
            complain(
                f"{photo.name} has no edit. If {orphan.name} is its own, "
                f"rename that to {beside(photo).name}"
            )
        recipe = read_located(stored, Recipe) if stored else Recipe()
        return recipe if needs_photo else changed(recipe)

    @cache
    def reference(path: Path) -> "tuple[Photo, Recipe]":
        from darkroom.engine.photo import Photo

        return Photo.open(path), load_sidecar(path)

    def matched(photo: "Photo", stored: Rendition) -> Recipe:
        recipe = Recipe(**vars(stored))
        recipe = photo.auto(recipe) if auto else recipe
        recipe = photo.level(recipe, upright=upright) if level or upright else recipe
        if match_shoot:
            recipe = with_parts(recipe, photo.match_shoot(*reference(match_shoot)), AGREEING)
        return changed(photo.match(match, recipe, strength=strength) if match else recipe)

    def changed(recipe: Recipe) -> Recipe:
        recipe = replace(recipe, lut=Lut(file=lut)) if lut else recipe
        recipe = with_model(recipe, "look", look) if look else recipe
        recipe = with_model(recipe, "palette", palette) if palette else recipe
        for key, value in settings:
            recipe = with_setting(recipe, key, value)
        return recipe

    folder = Path(output) if output and not one_file else None
    if output and sources:
        make_folder(folder or Path(output).parent)
    targets = [one_file] if one_file else destinations(sources, folder, options)
    queue = [
        Job(
            photo,
            target,
            partial(edit_for, photo),
            finish=matched if needs_photo else None,
        )
        for photo, target in zip(sources, targets, strict=False)
    ]
    with progress_bar("Exporting") as progress:
        outcomes = run_batch(queue, options, workers=jobs, progress=progress)

    # A bad edit or model fails every photo alike, and is reported once.
    for message in dict.fromkeys(
        m for outcome in outcomes for m in (*outcome.warnings, outcome.error) if m
    ):
        complain(message)
    written = [outcome.job.destination for outcome in outcomes if outcome.error is None]
    for path in written:
        say(path)
    return 0 if complete and len(written) == len(queue) else 1


def _parse_change(text: str) -> tuple[str, Any]:
    key, equals, written = (part.strip() for part in text.partition("="))
    if not equals:
        raise DarkroomError(f"--set {text}: expected KEY=VALUE")
    setting = setting_at(key)
    value: Any = written
    is_words = setting.kind in ("text", "choice", "names") and not re.fullmatch(
        r'null|\[.*]|".*"', written
    )
    if not is_words:
        for parse in (json.loads, float, lambda word: {"true": True, "false": False}[word.lower()]):
            try:
                value = parse(written)
                break
            except (ValueError, KeyError, RecursionError):
                continue
    (read_item if key.rpartition(".")[2].isdecimal() else read_value)(setting, value, key)
    return key, value


def _is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output) or not Path(output).suffix  # noqa: PTH112


def _photos_named(paths: tuple[Path, ...]) -> tuple[list[Path], bool]:
    """Each photo once, and whether every folder had some."""
    found, complete = [], True
    for path in paths:
        try:
            found += _originals_in(path) if os.path.isdir(path) else [path]  # noqa: PTH112
        except DarkroomError as error:
            complain(str(error))
            complete = False
    return list(dict.fromkeys(found)), complete


def _originals_in(folder: Path) -> list[Path]:
    """Without the earlier exports of photos that are there too."""
    from darkroom.files.decode import photos_in

    photos = photos_in(folder)
    if not photos:
        raise DarkroomError(f"{folder}: there are no photos in this folder")
    stems, exported = {photo.stem for photo in photos}, re.compile(rf"(.*){SUFFIX}(-\d+)?")
    return [p for p in photos if not ((name := exported.fullmatch(p.stem)) and name[1] in stems)]
