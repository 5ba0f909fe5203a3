"""The commands `look`, `lut`, `mask`, `presets` and `rate`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from darkroom.cli.choosing import photos_named
from darkroom.cli.terminal import PATH, complain, edit_option, overwrite_option, say
from darkroom.edit.plain import PlainEdit
from darkroom.engine.models.slots import load_edit, load_sidecar, named, with_measurements
from darkroom.engine.paths import check_destination
from darkroom.errors import DarkroomError
from darkroom.files.metadata.labels import LABELS
from darkroom.files.metadata.marks import change_marks
from darkroom.files.originals import sparing
from darkroom.files.sidecars.edits import write_edit


@click.command()
@click.argument("models", nargs=-1, required=True, metavar="MODEL...")
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="NAME.json", help="The file to write."
)
@click.option(
    "--take",
    type=click.Choice(["look", "palette", "both"]),
    default="look",
    help="What the file applies as an edit. Default: look.",
)
@overwrite_option
def look(models: tuple[str, ...], output: Path, take: str, overwrite: bool) -> None:
    """Measure a model, or the average of several, into an edit file."""
    click.get_current_context().with_resource(sparing(map(Path, models)))
    check_destination(output, overwrite=overwrite)
    # Both are measured where they can be, so that the file serves --look and --palette alike.
    edit = PlainEdit()
    for kind in ("look", "palette"):
        wanted = take in (kind, "both")
        if wanted or all(Path(model).suffix.lower() not in ("", ".json") for model in models):
            edit = with_measurements(named(edit, kind, models))
            edit = replace(edit, **{kind: replace(getattr(edit, kind), amount=float(wanted))})
    write_edit(output, edit, overwrite=overwrite)
    say(output)


@click.command()
@click.argument("photo", type=PATH)
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="NAME.cube", help="The file to write."
)
@edit_option
@overwrite_option
def lut(photo: Path, output: Path, edit_file: Path | None, overwrite: bool) -> None:
    """Write the edit's global tone and colour as a 3D LUT.

    A LUT maps one colour to another, so it cannot carry regions, zones, texture, grain,
    stylisation or a crop.
    """
    from darkroom.engine.exporting.lut import write_lut
    from darkroom.engine.photo import Photo

    edit = load_edit(edit_file, PlainEdit) if edit_file else load_sidecar(photo)
    if left_out := write_lut(Photo.open(photo), edit, output, overwrite=overwrite):
        complain(f"a LUT cannot carry these parts of the edit: {'; '.join(left_out)}")
    say(output)


@click.command()
@click.argument("photo", type=PATH)
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="NAME.png", help="A PNG or TIFF to write."
)
@edit_option
@click.option("--region", type=int, default=0, metavar="N", help="Counted from 0, the default.")
@click.option("--size", type=int, metavar="PIXELS", help="The longer side. Never enlarges.")
@overwrite_option
def mask(
    photo: Path,
    output: Path,
    edit_file: Path | None,
    region: int,
    size: int | None,
    overwrite: bool,
) -> None:
    """Write a region's mask as a grey picture, cropped as the photo is."""
    from darkroom.engine.exporting.mask import write_mask
    from darkroom.engine.photo import Photo

    edit = load_edit(edit_file, PlainEdit) if edit_file else load_sidecar(photo)
    write_mask(Photo.open(photo), edit, region, size, output, overwrite=overwrite)
    say(output)


@click.command()
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="FILE.xmp...")
def presets(paths: tuple[Path, ...]) -> int:
    """Import Lightroom presets for the window. A folder means its presets."""
    from darkroom.engine.models.presets import import_presets

    caveats, problems = import_presets(paths)
    for caveat in caveats:
        say(caveat)
    for problem in problems:
        complain(problem)
    return int(bool(problems))


@click.command()
@click.argument("photos", nargs=-1, required=True, type=PATH, metavar="PHOTO...")
@click.option("--stars", type=click.IntRange(0, 5), metavar="N", help="From 0 to 5.")
@click.option("--flag", type=click.Choice(["pick", "reject", "none"]), help="Its flag.")
@click.option("--label", type=click.Choice([*LABELS, "none"]), help="Its colour.")
def rate(photos: tuple[Path, ...], **marks: Any) -> int:
    """Write stars, a flag or a label to each photo's XMP sidecar. A folder means its photos."""
    given: dict[str, Any] = {
        name: "" if one == "none" else one for name, one in marks.items() if one is not None
    }
    named, complete = photos_named(photos)
    status = int(not complete)
    for photo in named:
        try:
            now = change_marks(photo, lambda old: replace(old, **given))
            say(f"{photo}: {now.summary or 'unrated'}")
        except DarkroomError as error:
            complain(str(error))
            status = 1
    return status
