"""`darkroom info`."""

from pathlib import Path

import click

from darkroom.cli.terminal import PATH, complain, say


@click.command()
@click.argument("photo", type=PATH)
def info(photo: Path) -> None:
    """Show a photo's size, depth, profile, dynamic range and camera."""
    from darkroom.engine.glimpse import dynamic_range
    from darkroom.files.decode import read_picture
    from darkroom.files.metadata import read_camera

    picture, camera = read_picture(photo), read_camera(photo)
    width, height = picture.size
    exposure = (
        camera.seconds
        and (f"1/{1 / camera.seconds:.0f} s" if camera.seconds < 0.3 else f"{camera.seconds:g} s"),
        camera.f_number and f"f/{camera.f_number:.3g}",
        camera.iso and f"ISO {camera.iso:.0f}",
    )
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
        "Exposure": ", ".join(part for part in exposure if part),
    }
    for label, value in rows.items():
        if value:
            say(f"{label + ':':<15}{value}")
    for warning in picture.warnings:
        complain(warning)
