"""`darkroom info`."""

from pathlib import Path

import click

from darkroom.cli.terminal import PATH, complain, say
from darkroom.errors import DarkroomError


@click.command()
@click.argument("photo", type=PATH)
def info(photo: Path) -> None:
    """Show a photo's size, depth, profile, dynamic range and camera."""
    from darkroom.engine.readings.glimpse import dynamic_range
    from darkroom.files.decode import read_picture
    from darkroom.files.metadata.exiv.camera import read_camera
    from darkroom.files.metadata.marks import read_marks

    picture, camera = read_picture(photo), read_camera(photo)
    width, height = picture.size
    try:
        rating = read_marks(photo).summary
    except DarkroomError as error:
        rating = f"unknown ({error})"
    rows = {
        "File": photo,
        "Format": picture.format,
        "Size": f"{width} x {height} ({width * height / 1e6:.1f} MP)",
        "Depth": picture.depth + ("" if picture.alpha is None else ", with transparency"),
        "Profile": picture.profile,
        "Dynamic range": f"{dynamic_range(picture):.1f} stops"
        + (" (HDR)" if picture.kind == "hdr" else ""),
        "Camera": camera.name or "unknown",
        "Lens": camera.lens,
        "Exposure": camera.exposure,
        "Rating": rating,
    }
    for label, value in rows.items():
        if value:
            say(f"{label + ':':<15}{value}")
    for warning in picture.warnings:
        complain(warning)
