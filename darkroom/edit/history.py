"""Undo and redo."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from darkroom.edit.plain import PlainEdit

MOST_STEPS = 500


@dataclass(frozen=True)
class Step:
    label: str
    edit: PlainEdit
    gesture: object = None
    """Stands for the drag that made this step."""
    made_at: float = field(default=0, compare=False)
    """By the monotonic clock. A step from an earlier day has none."""


class History:
    """Every state that an edit has been in, oldest first, and which of them is current."""

    def __init__(self, edit: PlainEdit, label: str = "Open") -> None:
        self.steps = [Step(label, edit)]
        self.position = 0

    @property
    def edit(self) -> PlainEdit:
        return self.steps[self.position].edit

    @property
    def can_undo(self) -> bool:
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        return self.position < len(self.steps) - 1

    def record(self, label: str, edit: PlainEdit, gesture: object = None) -> None:
        """Adds a step, and forgets the undone ones. Changes with one `gesture` are one step."""
        if edit == self.edit:
            return
        del self.steps[self.position + 1 :]
        if gesture is not None and self.can_undo and self.steps[-1].gesture is gesture:
            self.steps.pop()
        if edit != self.steps[-1].edit:  # A drag may end where it began.
            self.steps.append(Step(label, edit, gesture, time.monotonic()))
        del self.steps[1 : -MOST_STEPS + 1]  # The edit as it was opened can always be had back.
        self.position = len(self.steps) - 1

    def put_after(self, earlier: "History") -> None:
        """Makes these steps follow on from those of an earlier day."""
        steps, position = self.steps, self.position
        self.steps, self.position = earlier.steps, earlier.position
        self.record("Changed elsewhere", steps[0].edit)
        if len(steps) > 1:
            self.steps[self.position + 1 :] = steps[1:]
            self.position += position

    def amend(self, edit: PlainEdit) -> None:
        """Changes the current step, as if it had been so from the start."""
        self.steps[self.position] = replace(self.steps[self.position], edit=edit)

    def go_to(self, position: int) -> None:
        self.position = min(max(position, 0), len(self.steps) - 1)

    def rewrite(self, change: Callable[[PlainEdit], PlainEdit]) -> None:
        """Changes every step, as if it had been so from the start."""
        self.steps = [replace(step, edit=change(step.edit)) for step in self.steps]
