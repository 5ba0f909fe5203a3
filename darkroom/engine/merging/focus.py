"""Stack frames that were focused at different depths."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from darkroom.engine.merging.frames import Frame, Merged
from darkroom.errors import DarkroomError
from darkroom.imaging.memory import give_back_freed_blocks
from darkroom.methods.merge.stack import Stack
from darkroom.methods.stage import Progress


def stacked(paths: Sequence[Path], side: int | None, progress: Progress) -> Merged:
    stack = Stack()
    for done, path in enumerate(paths):
        progress(done / len(paths))
        frame = Frame(path, side)
        if not done:
            size, finish = frame.size, frame.finish()
        if frame.size != size:
            raise DarkroomError(f"{path.name}: not the same size as {paths[0].name}")
        light = frame.whole()
        del frame
        give_back_freed_blocks()
        stack.add(np.sqrt(np.maximum(light, 0, out=light), out=light))
        del light
    roots = stack.finish()
    return finish.applied(np.square(roots, out=roots))
