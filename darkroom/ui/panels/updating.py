"""The offer to bring an edit of an earlier process up to date."""

from PySide6.QtWidgets import QWidget

from darkroom.edit.parts import rendition_of
from darkroom.edit.plain import Snapshot
from darkroom.edit.process import is_newest
from darkroom.edit.updating import updated
from darkroom.ui.panels.controls import Controls
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import button, quiet_label, row

BEFORE = "Before the update"


def update_offer(session: Session) -> QWidget:
    def update() -> None:
        before, mode = session.edit, session.mode
        if session.facts is None:
            return
        session.editor.apply("Update", updated(before, session.facts.box))
        mode.compared, mode.split = Snapshot(BEFORE, rendition_of(before)), 0.5
        session.notices.tell(
            "Updated. The earlier picture is on the left, and Undo brings it back.",
            "Close the comparison",
            close,
            lasting=True,
        )

    def close() -> None:
        if session.mode.compared and session.mode.compared.name == BEFORE:
            session.mode.compared = session.mode.split = None

    def close_if_undone() -> None:
        if not is_newest(session.edit):
            close()

    text = quiet_label("This edit keeps the picture that an earlier Darkroom gave it.", wrap=True)
    action = button("Update", update, tip="Uses today's methods, and compares the two pictures.")
    session.editor.changed.connect(close_if_undone)
    offer = row(text, action, stretch=text, margin=8)
    return Controls(session).shown_when(lambda: not is_newest(session.edit), offer)
