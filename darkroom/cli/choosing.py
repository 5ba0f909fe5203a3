"""Which photos a command acts on. Each of these also says whether nothing went wrong."""

import os
from pathlib import Path

from darkroom.cli.terminal import complain
from darkroom.errors import DarkroomError
from darkroom.files.originals import originals_in
from darkroom.files.sidecars.notes import frames_of, marks_of, of_pairs


def photos_named(paths: tuple[Path, ...], pairs: str | None = "both") -> tuple[list[Path], bool]:
    """Each photo once. With no choice of `pairs`, a folder that holds any gives a notice."""
    found, complete = [], True
    for path in paths:
        try:
            found += _in_folder(path, pairs) if os.path.isdir(path) else [path]  # noqa: PTH112
        except DarkroomError as error:
            complain(str(error))
            complete = False
    return list(dict.fromkeys(found)), complete


def _in_folder(folder: Path, pairs: str | None) -> list[Path]:
    photos = originals_in(folder)
    frames = frames_of(photos, whatever_their_edits=True)
    if pairs is None and (count := sum(map(bool, frames.values()))):
        complain(
            f"{folder} holds {count} RAW and JPEG pair{'s' * (count > 1)}, and both of each are "
            "exported; choose with --pairs raw, jpeg or both"
        )
    chosen = set(of_pairs(frames, pairs or "both"))
    return [photo for photo in photos if photo in chosen]


def rated(photos: list[Path], least: int, among: list[Path]) -> tuple[list[Path], bool]:
    """A RAW and its JPEG, if both are `among` those given, share the marks that only one has."""
    frames = frames_of(among, whatever_their_edits=True)
    partners = {twin: (raw,) for raw, twins in frames.items() for twin in twins} | frames
    found, complete = [], True
    for photo in photos:
        try:
            if not photo.exists() or marks_of(photo, partners.get(photo, ())).rating >= least:
                found.append(photo)
        except DarkroomError as error:
            complain(f"{photo.name} was left out, since its rating is unknown. {error}")
            complete = False
    if complete and photos and not found:
        complain(f"no photo is rated {least} or more")
    return found, complete
