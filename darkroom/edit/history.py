"""Undo and redo."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from darkroom.edit.recipe import Recipe

MOST_STEPS = 500


@dataclass(frozen=True)
class Step:
    label: str
    recipe: Recipe
    gesture: object = None
    """Stands for the drag that made this step."""


class History:
    """Every state that an edit has been in, oldest first, and which of them is current."""

    def __init__(self, recipe: Recipe, label: str = "Open") -> None:
        self.steps = [Step(label, recipe)]
        self.position = 0

    @property
    def recipe(self) -> Recipe:
        return self.steps[self.position].recipe

    @property
    def can_undo(self) -> bool:
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        return self.position < len(self.steps) - 1

    def record(self, label: str, recipe: Recipe, gesture: object = None) -> None:
        """Adds a step, and forgets the undone ones. Changes with one `gesture` are one step."""
        if recipe == self.recipe:
            return
        del self.steps[self.position + 1 :]
        if gesture is not None and self.can_undo and self.steps[-1].gesture is gesture:
            self.steps.pop()
        if recipe != self.steps[-1].recipe:  # A drag may end where it began.
            self.steps.append(Step(label, recipe, gesture))
        del self.steps[1 : -MOST_STEPS + 1]  # The edit as it was opened can always be had back.
        self.position = len(self.steps) - 1

    def put_after(self, earlier: "History") -> None:
        """Makes these steps follow on from those of an earlier day."""
        steps, position = self.steps, self.position
        self.steps, self.position = earlier.steps, earlier.position
        self.record("Changed elsewhere", steps[0].recipe)
        if len(steps) > 1:
            self.steps[self.position + 1 :] = steps[1:]
            self.position += position

    def amend(self, recipe: Recipe) -> None:
        """Changes the current step, as if it had been so from the start."""
        self.steps[self.position] = replace(self.steps[self.position], recipe=recipe)

    def go_to(self, position: int) -> None:
        self.position = min(max(position, 0), len(self.steps) - 1)

    def rewrite(self, change: Callable[[Recipe], Recipe]) -> None:
        """Changes every step, as if it had been so from the start."""
        self.steps = [replace(step, recipe=change(step.recipe)) for step in self.steps]
