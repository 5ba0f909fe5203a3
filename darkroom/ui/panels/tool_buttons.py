"""Buttons in a panel that put a tool in the hand, and show when it is there."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton

from darkroom.ui.state.mode import ToolName
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import button


def tool_button(
    session: Session,
    title: str,
    tool: ToolName,
    tip: str,
    *,
    set_up: Callable[[], object] = lambda: None,
    is_set_up: Callable[[], bool] = lambda: True,
) -> QPushButton:
    """A second click puts the tool down."""
    mode = session.mode

    def is_held() -> bool:
        return mode.tool == tool and is_set_up()

    def toggle() -> None:
        if is_held():
            mode.tool = "brush"
        else:
            set_up()
            mode.take_up(tool)
        if mode.tool == "crop":
            session.viewport.fit()
        made.setChecked(is_held())

    made = button(title, toggle, tip=tip)
    made.setCheckable(True)
    session.changed.connect(lambda: made.setChecked(is_held()))
    return made
