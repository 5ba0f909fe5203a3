"""The stages, fits and other functions that an earlier process runs in place of today's."""

from functools import cache
from typing import Any

from darkroom.edit.process import Choices
from darkroom.methods import kinds
from darkroom.methods.denoise.stage import denoise
from darkroom.methods.develop.stage import develop
from darkroom.methods.earlier import denoise as by_octaves
from darkroom.methods.earlier import develop as first_development
from darkroom.methods.earlier import skin


@cache
def stand_ins(chosen: Choices) -> dict[Any, Any]:
    found: dict[Any, Any] = {}
    if not chosen.renders_as_the_camera:
        found[develop] = first_development.develop
    if not chosen.denoises_by_spectrum:
        found[denoise] = by_octaves.denoise
    if not chosen.has_one_skin:
        found[kinds.could_be_skin] = skin.could_be_a_cheek
        found[kinds.skin_share] = skin.share_by_rgb_hue
    return found
