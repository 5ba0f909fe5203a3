"""An edit's global tone and colour as a `.cube` 3D LUT, from sRGB to sRGB."""

from pathlib import Path

import numpy as np

from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Crop
from darkroom.engine.models import model_files, with_measurements
from darkroom.engine.output import Encoding, encoded
from darkroom.engine.paths import check_destination
from darkroom.engine.photo import Photo, pipeline_of
from darkroom.files.atomic import write_whole
from darkroom.imaging.spaces import SRGB
from darkroom.methods.look.mix import model_of
from darkroom.methods.zones.stage import is_on

NODES = 33


def write_lut(
    photo: Photo, edit: Rendition, path: Path, *, overwrite: bool = False
) -> tuple[str, ...]:
    """Returns the parts of the edit that a LUT cannot carry."""
    check_destination(path, [photo.path, *model_files(edit)], overwrite=overwrite)
    edit = with_measurements(edit)
    plan = pipeline_of(photo).plan(edit)
    # The format counts through red fastest.
    grid = np.indices((NODES,) * 3)[::-1].reshape(3, -1) / (NODES - 1)
    rgb = (SRGB.to_working @ SRGB.transfer.to_linear(grid)).astype(np.float32)[:, None]
    for _, step in plan.steps:
        rgb = step.on_colours(rgb) if step.on_colours else rgb
    rows = encoded(rgb, Encoding(depth=16))[0] / 65535
    lines = [
        'TITLE "Darkroom"',
        f"LUT_3D_SIZE {NODES}",
        *(f"{r:.6f} {g:.6f} {b:.6f}" for r, g, b in rows),
    ]
    write_whole(path, "\n".join([*lines, ""]).encode(), overwrite=overwrite)

    look, colours = edit.look, edit.palette
    local_look = (
        look.detail,
        look.textureness,
        look.sharpen_fine,
        look.sharpen_medium,
        look.sharpen_coarse,
    )
    left_out = {
        "regions": edit.regions,
        "dodging and burning": edit.dodge_burn.strokes,
        "zones": is_on(edit.zones, plan.scene),
        "the RAW tone curve": plan.scene.kind == "raw",
        "the look's texture, sharpness and grain": model_of(look)
        or any(local_look)
        or look.grain_amount,
        "skin protection": colours.measured and colours.protect_skin,
        "stylisation": edit.stylize.amount,
        "noise reduction": edit.denoise.luminance or edit.denoise.color,
        "the crop": edit.crop != Crop(),
    }
    return tuple(name for name, used in left_out.items() if used)
