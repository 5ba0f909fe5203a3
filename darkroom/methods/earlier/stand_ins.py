"""The stages that an earlier process runs in place of today's."""

from darkroom.edit.process import Choices
from darkroom.methods.develop.stage import develop
from darkroom.methods.earlier import develop as first
from darkroom.methods.stage import Stage


def stand_ins(chosen: Choices) -> dict[Stage, Stage]:
    found: dict[Stage, Stage] = {}
    if not chosen.renders_as_the_camera:
        found[develop] = first.develop
    return found
