"""The stages, in their order. The larger methods are imported when an edit first uses them."""

from collections.abc import Callable
from importlib import import_module

from darkroom.edit.plain import Rendition
from darkroom.methods.denoise.blocks import deblock
from darkroom.methods.develop.balance import balance
from darkroom.methods.develop.stage import develop
from darkroom.methods.grade.stage import grade, lut, region_grades
from darkroom.methods.lens.stage import lens
from darkroom.methods.light.stage import light
from darkroom.methods.look.grain import grain
from darkroom.methods.look.stage import look
from darkroom.methods.palette.run_stage import runs
from darkroom.methods.palette.stage import palette
from darkroom.methods.seam.stage import seam
from darkroom.methods.stage import Scene, Stage, Step
from darkroom.methods.zones.stage import zones


def _if(is_used: Callable[[Rendition, Scene], object], module: str, name: str) -> Stage:
    def stage(edit: Rendition, scene: Scene) -> Step | None:
        if not is_used(edit, scene):
            return None
        own: Stage = getattr(import_module(f"darkroom.methods.{module}"), name)
        return scene.method(own)(edit, scene)

    return stage


def _is_noise_reduced(edit: Rendition, scene: Scene) -> bool:
    asked = edit.denoise, *(one.denoise for one in edit.regions)
    return scene.kind == "raw" or any(one.luminance or one.color for one in asked)


def _has_detail(edit: Rendition, _: Scene) -> bool:
    sharpens = edit.sharpen.amount or any(one.sharpen for one in edit.regions)
    return bool(sharpens) or any(one.clarity or one.texture for one in (edit.light, *edit.regions))


denoise = _if(_is_noise_reduced, "denoise.stage", "denoise")
defringe = _if(lambda edit, _: edit.lens.defringe, "lens.defringe", "defringe")
sharpen = _if(lambda _, scene: scene.kind == "raw", "develop.sharpen", "sharpen")
detail = _if(_has_detail, "detail.stage", "detail")
stylize = _if(
    lambda edit, _: edit.stylize.amount or any(one.stylize_amount for one in edit.regions),
    "stylize.stage",
    "stylize",
)
portrait = _if(lambda edit, _: edit.portrait.is_used, "portrait.stage", "portrait")
focus = _if(
    lambda edit, _: any(one.blur or one.sharpen for one in edit.regions), "focus.stage", "focus"
)
lens_blur = _if(lambda edit, _: edit.lens_blur.is_used, "focus.lens_blur", "lens_blur")

STAGES: tuple[Stage, ...] = (
    deblock, denoise, lens, defringe, balance, sharpen, develop, zones, look, palette, runs,
    stylize, portrait, detail, focus, lens_blur, light, grade, region_grades, lut, seam, grain,
)  # fmt: skip
