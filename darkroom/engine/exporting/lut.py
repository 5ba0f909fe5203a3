"""An edit's global tone and colour as a `.cube` 3D LUT, from sRGB to sRGB."""

from pathlib import Path

import numpy as np

from darkroom.edit.camera import Lens
from darkroom.edit.matched import AGREEING
from darkroom.edit.parts import with_parts
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.process import generation_of
from darkroom.edit.sections import Crop
from darkroom.engine.models.slots import model_files, with_measurements
from darkroom.engine.paths import check_destination
from darkroom.engine.photo import Photo, pipeline_of
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.atomic import write_whole
from darkroom.files.originals import sparing
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import srgb_of, working_of_srgb
from darkroom.imaging.scipy_process import importing
from darkroom.methods.grade.table import NODES, lattice, looked_up
from darkroom.methods.look.mix import model_of
from darkroom.methods.stage import WORKING_SIDE
from darkroom.methods.zones.stage import is_on


def write_lut(
    photo: Photo, edit: Rendition, path: Path, *, overwrite: bool = False
) -> tuple[str, ...]:
    """Returns the parts of the edit that a LUT cannot carry."""
    with sparing([photo.path, *model_files(edit)]):
        check_destination(path, overwrite=overwrite)
        return _write_lut(photo, edit, path, overwrite)


def _write_lut(photo: Photo, edit: Rendition, path: Path, overwrite: bool) -> tuple[str, ...]:
    edit = with_measurements(edit)
    plan = pipeline_of(photo).plan(edit)
    rgb = working_of_srgb(lattice(NODES))[:, None]
    for _, step in plan.steps:
        rgb = step.on_colors(rgb) if step.on_colors else rgb
    cube = np.ascontiguousarray(srgb_of(rgb)[:, 0])
    if edit.palette.measured and plan.scene.kind == "display":
        cube = _nearer_the_render(cube, pipeline_of(photo), edit)
    lines = [
        'TITLE "Darkroom"',
        f"LUT_3D_SIZE {NODES}",
        *(f"{r:.6f} {g:.6f} {b:.6f}" for r, g, b in cube.T),
    ]
    write_whole(path, "\n".join([*lines, ""]).encode(), overwrite=overwrite)

    look, colors = edit.look, edit.palette
    local_look = (
        look.detail,
        look.textureness,
        look.sharpen_fine,
        look.sharpen_medium,
        look.sharpen_coarse,
    )
    left_out = {
        "the negative's inversion": edit.negative.enabled,
        "regions": edit.regions,
        "dodging and burning": edit.dodge_burn.strokes,
        "zones": is_on(edit.zones, plan.scene),
        "the RAW tone curve": plan.scene.kind == "raw",
        "the look's texture, sharpness and grain": model_of(look)
        or any(local_look)
        or look.grain_amount,
        "skin protection": colors.measured and colors.protect_skin,
        "stylisation": edit.stylize.amount,
        "noise reduction": edit.denoise.luminance or edit.denoise.color,
        "clarity, texture and sharpening": any(
            (edit.light.clarity, edit.light.texture, edit.sharpen.amount)
        ),
        "the detail that highlights, shadows and dehaze keep": any(
            (edit.light.highlights, edit.light.shadows, edit.light.dehaze)
        ),
        "healing": edit.heal.strokes,
        "removals": edit.remove.is_used,
        "Portrait": edit.portrait.is_used,
        "lens blur": edit.lens_blur.is_used,
        "lens corrections": edit.lens != Lens(),
        "the vignette": edit.vignette.amount,
        "the crop": edit.crop != Crop(),
    }
    return tuple(name for name, used in left_out.items() if used)


def _nearer_the_render(cube: Array, pipeline: Pipeline, edit: Rendition) -> Array:
    """A palette moves a pixel by its surroundings' colour. Each node takes the mean of that."""
    with importing():
        from scipy.ndimage import gaussian_filter

    scene = pipeline.plan(
        with_parts(PlainEdit(negative=edit.negative, **generation_of(edit)), edit, AGREEING)
    ).scene
    before, after = (
        srgb_of(one.image(WORKING_SIDE)).reshape(3, -1)[:, ::3] for one in (scene.original, scene)
    )
    nearest = np.ravel_multi_index(np.round(before[::-1] * (NODES - 1)).astype(int), (NODES,) * 3)

    def gathered(values: Array) -> Array:
        totals = np.bincount(nearest, values, NODES**3).reshape((NODES,) * 3)
        return (gaussian_filter(totals, 0.6) + 0.05 * gaussian_filter(totals, 2)).ravel()

    counts = gathered(np.ones(len(nearest))) + 0.5
    for _ in range(16):
        misses = np.array([gathered(one) for one in after - looked_up(before, cube)])
        cube = (cube + misses / counts).clip(0, 1).astype(np.float32)
    return cube
