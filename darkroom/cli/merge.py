"""The command `merge`."""

from pathlib import Path

import click

from darkroom.cli.terminal import PATH, complain, overwrite_option, progress_bar, say
from darkroom.engine.merging.options import PROJECTIONS, SUFFIXES, MergeOptions
from darkroom.files.originals import originals_in


@click.command()
@click.argument("photos", nargs=-1, required=True, type=PATH, metavar="PHOTO...")
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="NAME.exr",
    help="The file to write: an EXR, or a 16-bit TIFF.",
)  # fmt: skip
@click.option("--panorama", is_flag=True, help="Stitch overlapping photos, given in any order.")
@click.option("--focus", is_flag=True, help="Stack frames that were focused at different depths.")
@click.option("--no-crop", is_flag=True, help="Keep the edges that some frames missed.")
@click.option("--fill", is_flag=True, help="Fill a panorama's corners, as Remove would.")
@click.option("--projection", type=click.Choice(PROJECTIONS), default="auto", help="Of a panorama.")
@click.option("--size", type=int, metavar="PIXELS", help="The longer side. Never enlarges.")
@click.option("--skip-strays", is_flag=True, help="Go on without frames that do not belong.")
@overwrite_option
def merge(
    photos: tuple[Path, ...],
    output: Path,
    panorama: bool,
    focus: bool,
    no_crop: bool,
    fill: bool,
    projection: str,
    size: int | None,
    skip_strays: bool,
    overwrite: bool,
) -> None:
    """Merge a bracket, a panorama or a focus stack. A folder means its photos."""
    if output.suffix.lower() not in SUFFIXES:
        raise click.UsageError(f"{output}: a merge is written as .exr or .tif")
    if panorama and focus:
        raise click.UsageError("choose --panorama or --focus, not both")
    if not panorama and (fill or projection != "auto"):
        raise click.UsageError("--fill and --projection need --panorama")
    from darkroom.engine.merging.merge import Merge

    kind = "panorama" if panorama else "focus" if focus else "bracket"
    edges = "fill" if fill else "keep" if no_crop else "crop"
    options = MergeOptions(kind, projection, edges, size, skip_strays)
    frames = [
        frame
        for path in photos
        for frame in (originals_in(path, with_merges=False) if path.is_dir() else [path])
    ]
    with progress_bar("Merging") as progress:
        warnings = Merge(frames).save(
            output, options, overwrite=overwrite, progress=progress or (lambda done: None)
        )
    for warning in warnings:
        complain(warning)
    say(output)
