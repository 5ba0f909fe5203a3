"""`darkroom export`."""

import json
import os
import re
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from darkroom.cli.choosing import photos_named, rated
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
from darkroom.edit.copies import MAIN, names_of
from darkroom.edit.grade import Lut
from darkroom.edit.keys import setting_at
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.starting import started, starting_values
from darkroom.edit.strengths import STRENGTHS
from darkroom.edit.strengths import USUAL as USUAL_STRENGTH
from darkroom.engine.exporting.names import planned
from darkroom.engine.exporting.options import CORNERS, INTENTS, SHARPENINGS, ExportOptions, Output
from darkroom.engine.exporting.templates import USUAL
from darkroom.engine.models.slots import load_sidecar, read_located, with_model, with_setting
from darkroom.errors import DarkroomError
from darkroom.files.folders import make_folder
from darkroom.files.formats import WRITTEN
from darkroom.files.originals import originals_in, sparing
from darkroom.files.sidecars.notes import PAIRS
from darkroom.files.sidecars.orphans import orphan_of, orphans_in
from darkroom.files.sidecars.sidecar import beside, find_sidecar
from darkroom.imaging.memory import share_freed_blocks
from darkroom.imaging.parallel import CORES
from darkroom.imaging.spaces import COLOR_SPACES

if TYPE_CHECKING:
    from darkroom.engine.models.shoot import Reference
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
    "--strength",
    type=click.Choice(STRENGTHS),
    default=USUAL_STRENGTH,
    help=f"Of --match. Default: {USUAL_STRENGTH}.",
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
@click.option(
    "--starting-values",
    "as_the_window",
    is_flag=True,
    help="Start --look, --palette and each region that --set adds as the window would.",
)
@click.option(
    "--min-rating",
    type=click.IntRange(-1, 5),
    metavar="N",
    help="Only photos with N stars or more. A reject counts as -1.",
)
@click.option(
    "--pairs",
    type=click.Choice(PAIRS),
    help="Which of a RAW and its JPEG a folder exports. Default: both, with a notice.",
)
@click.option("--copy", metavar="NAME", help="That copy of the edit, in place of the main one.")
@click.option("--all-copies", is_flag=True, help="The main edit and every copy.")
@click.option(
    "--recipe",
    "recipes",
    multiple=True,
    metavar="NAME",
    help="Web, Print, Archive, or your own. Repeatable. Other options go over it.",
)
@click.option(
    "--name",
    default=USUAL,
    metavar="TEMPLATE",
    help="With {name}, {n}, {date} and {copy}, as in best-{n:02}-{name}.",
)
@click.option("--size", type=int, metavar="PIXELS", help="The longer side. Never enlarges.")
@click.option("--format", metavar="NAME", help=f"When -o is a folder: {', '.join(WRITTEN)}.")
@click.option("--quality", type=int, default=92, metavar="N", help="From 1 to 100. Default: 92.")
@click.option("--depth", type=int, metavar="8|16", help="Bits in each channel. Default: 8.")
@click.option(
    "--color-space", type=click.Choice(COLOR_SPACES), default="srgb", help="Default: srgb."
)
@click.option("--profile", default="", metavar="FILE", help="An ICC profile to write in.")
@click.option("--intent", type=click.Choice(INTENTS), default=INTENTS[0], help="For --profile.")
@click.option("--paper", default="", metavar="SIZE", help="Fit a paper, such as a4 or 13x18cm.")
@click.option("--dpi", type=int, metavar="N", help="Default: 300 on a paper.")
@click.option(
    "--border", type=float, default=0, metavar="PERCENT", help="White, of the shorter side."
)
@click.option("--sharpen", type=click.Choice(SHARPENINGS), default="none", help="For the medium.")
@click.option("--watermark", default="", metavar="TEXT", help="Written in a corner.")
@click.option("--watermark-file", default="", metavar="FILE", help="A picture, in place of text.")
@click.option("--watermark-at", type=click.Choice(CORNERS), default=CORNERS[0], help="Its place.")
@click.option("--artist", default="", metavar="TEXT", help="For the metadata.")
@click.option("--copyright", default="", metavar="TEXT", help="For the metadata.")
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
    edit_file: Path | None,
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
    as_the_window: bool,
    min_rating: int | None,
    pairs: str | None,
    copy: str | None,
    all_copies: bool,
    recipes: tuple[str, ...],
    jobs: int | None,
    **keywords: Any,
) -> int:
    """Finish photos, with no display needed. A folder means its photos."""
    from darkroom.engine.exporting.batch import Job, run_batch, scipy_beside

    with bad_usage():
        ways, settings = _ways(recipes, keywords), [_parse_change(text) for text in changes]
    sources, complete = photos_named(photos, pairs)
    given = [*photos, *(one for path in photos for one in _originals_if_folder(path))]
    models = [Path(one) for one in (look, palette, match, match_shoot, lut) if one]
    click.get_current_context().with_resource(sparing([*given, *models]))
    if min_rating is not None:
        sources, all_read = rated(sources, min_rating, given)
        complete &= all_read
    one_file = Path(output) if output and not _is_folder(output) else None
    with bad_usage():
        if all_copies and (copy or one_file):
            other = "--copy" if copy else "one file; give a folder"
            raise DarkroomError(f"--all-copies cannot go with {other}")
        if one_file and (count := len(sources) * len(ways)) > 1:
            raise DarkroomError(f"{one_file}: one file cannot hold {count} photos; give a folder")
        for options in ways:
            options.depth_in(options.format_of(one_file or Path(f"any.{options.format or 'jpg'}")))

    orphans = cache(orphans_in)
    finishes_later = match or match_shoot or auto or level or upright or copy or all_copies
    if edit_file and edit_file.suffix.lower() == ".xmp":
        from darkroom.files.sidecars.lightroom import read_preset

        complain(read_preset(edit_file).caveat)

    @cache  # The batch may ask ahead, for the models that it must spare.
    def edit_for(photo: Path) -> PlainEdit:
        stored = edit_file or find_sidecar(photo)
        if not stored and (orphan := orphan_of(photo, orphans(photo.parent))):
            complain(
                f"{photo.name} has no edit. If {orphan.name} is its own, "
                f"rename that to {beside(photo).name}"
            )
        edit = read_located(stored, PlainEdit) if stored else PlainEdit()
        edit = edit if finishes_later else changed(edit)
        if len(sources) == 1:
            helpers.enter_context(scipy_beside(edit))
        return edit

    @cache
    def reference(path: Path) -> "Reference":
        from darkroom.engine.models.shoot import reference_of
        from darkroom.engine.photo import Photo, pipeline_of

        return reference_of(pipeline_of(Photo.open(path)), load_sidecar(path))

    def matched(photo: "Photo", stored: Rendition) -> PlainEdit:
        edit = PlainEdit(**vars(stored))
        edit = photo.auto(edit) if auto else edit
        edit = photo.level(edit, upright=upright) if level or upright else edit
        if match_shoot:
            from darkroom.engine.models.shoot import agreeing
            from darkroom.engine.photo import pipeline_of

            edit = agreeing(reference(match_shoot), edit, pipeline_of(photo))
        return changed(photo.match(match, edit, strength=strength) if match else edit)

    def changed(edit: PlainEdit) -> PlainEdit:
        edit = replace(edit, lut=Lut(file=lut)) if lut else edit
        edit = with_model(edit, "look", look) if look else edit
        edit = with_model(edit, "palette", palette) if palette else edit
        if as_the_window:
            edit = replace(edit, look=started(edit.look)) if look else edit
            edit = replace(edit, palette=started(edit.palette)) if palette else edit
        for key, value in settings:
            if as_the_window and re.fullmatch(r"regions\.\d+", key):
                value = starting_values("region") | value
            edit = with_setting(edit, key, value)
        return edit

    folder = Path(output) if output and not one_file else None
    if output and sources:
        make_folder(folder or Path(output).parent)

    def wanted(photo: Path) -> tuple[str, ...]:
        with suppress(DarkroomError):  # Its own job will say why.
            if all_copies:
                return MAIN, *names_of(edit_for(photo))
        return (copy or MAIN,)

    helpers = click.get_current_context().with_resource(ExitStack())
    copies = {photo: wanted(photo) for photo in sources}
    plan = (
        {photo: [Output(one_file, ways[0], copy or MAIN)] for photo in sources}
        if one_file
        else planned(sources, folder, ways, one_of_a_pair=pairs in ("raw", "jpeg"), copies=copies)
    )
    finish = matched if finishes_later else None
    queue = [
        Job(photo, files, partial(edit_for, photo), finish=finish) for photo, files in plan.items()
    ]
    share_freed_blocks(heaps=max(1, CORES // 2))
    with progress_bar("Exporting") as progress, helpers:
        on_loaded = partial(_help_to_compile, helpers)
        outcomes = run_batch(queue, workers=jobs, progress=progress, on_loaded=on_loaded)

    # A bad edit or model fails every photo alike, and is reported once.
    for message in dict.fromkeys(
        m for outcome in outcomes for m in (*outcome.warnings, outcome.error) if m
    ):
        complain(message)
    written = [outcome.path for outcome in outcomes if outcome.error is None]
    for path in written:
        say(path)
    return 0 if complete and len(written) == len(outcomes) else 1


def _help_to_compile(helpers: ExitStack) -> None:
    from darkroom.engine.exporting.compiling import compiling_beside

    helpers.enter_context(compiling_beside())


def _ways(recipes: tuple[str, ...], keywords: dict[str, Any]) -> list[ExportOptions]:
    if not recipes:
        return [ExportOptions(**keywords)]
    from darkroom.engine.exporting.recipes import recipe_named

    source_of = click.get_current_context().get_parameter_source
    given = {
        name: one for name, one in keywords.items() if source_of(name) != ParameterSource.DEFAULT
    }
    return [replace(recipe_named(name), **given) for name in dict.fromkeys(recipes)]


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


def _originals_if_folder(path: Path) -> list[Path]:
    """Those that no filter or choice of pairs has left out too."""
    try:
        return originals_in(path)
    except DarkroomError:
        return []
