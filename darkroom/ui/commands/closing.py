"""Closing the window without losing anything, and without freezing it."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from darkroom.ui.dialogs import questions
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted

UNNOTICED = 0.1
"""Seconds for which the window may wait for the disk, before it shows that it is waiting."""


class Closing(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._excused: set[str] = set()
        self._progress: QProgressDialog | None = None
        self._has_waited = False
        self._poll = QTimer(self, interval=50)
        self._poll.timeout.connect(self._advance)

    def may_close(self) -> bool:
        """If not, the user is asked or shown why, and the window closes when that is over."""
        session, has_waited, self._has_waited = self._session, self._has_waited, False
        if session.workers.export.busy and "export" not in self._excused:
            text = "An export is still running. Photos that are already written will stay."
            self._ask("export", text, "Stop it and quit")
            return False
        if not has_waited and "unsaved" not in self._excused:
            session.saver.save_all()
            session.workers.sidecars.finish(UNNOTICED)
            if self._left():
                self._show_progress()
                return False
        if (unsaved := session.editor.unsaved) and "unsaved" not in self._excused:
            what = unsaved[0].path.name if len(unsaved) == 1 else counted(len(unsaved), "photo")
            self._ask(
                "unsaved", f"Your changes to {what} could not be saved.", "Quit and lose them"
            )
            return False
        return True

    def _left(self) -> int:
        return self._session.saver.pending + self._session.workers.chores.busy

    def _ask(self, reason: str, text: str, answer: str) -> None:
        def close_anyway() -> None:
            self._excused.add(reason)
            self._window.close()

        questions.ask(self._window, text, {answer: close_anyway}, "Keep working")

    def _show_progress(self) -> None:
        if self._progress is None:
            self._progress = QProgressDialog("", "Keep working", 0, self._left(), self._window)
            self._progress.setWindowTitle("Darkroom")
            self._progress.setAutoClose(False)
            self._progress.canceled.connect(self._stop_waiting)
            self._poll.start()
            self._advance()
            questions.show(self._progress)

    def _advance(self) -> None:
        if (progress := self._progress) is None:
            return
        if left := self._left():
            progress.setLabelText(f"Saving {counted(left, 'edit')} before quitting…")
            progress.setMaximum(max(progress.maximum(), left))
            progress.setValue(progress.maximum() - left)
        else:
            self._stop_waiting()
            self._has_waited = True
            self._window.close()

    def _stop_waiting(self) -> None:
        self._poll.stop()
        progress, self._progress = self._progress, None
        if progress:
            progress.done(0)
