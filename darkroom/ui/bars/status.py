"""The hint, the work in progress, and the zoom."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from darkroom.ui.state.hints import hint
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import Line, icon_button, quiet_label, row
from darkroom.ui.work.worker import Task, Worker

POLL_MS = 100
WORTH_SHOWING_AFTER = 0.35
"""Seconds. Quicker work would only flicker."""


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session = session
        self._shown: tuple[Worker, Task] | None = None
        self.hint = Line()
        self.hint.setContentsMargins(8, 0, 0, 0)
        self.doing, self._zoom = quiet_label(), quiet_label()
        self._zoom.setContentsMargins(8, 0, 8, 0)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(120)
        self._bar.setAccessibleName("Progress")
        self.cancel = icon_button("close", "Cancel", self._cancel)
        self._activity = row(self.doing, self._bar, self.cancel)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self._activity)
        self.addPermanentWidget(self._zoom)
        self.setFixedHeight(self.sizeHint().height())  # Or progress would jog the photo.
        self._activity.hide()

        self._poll = QTimer(self, interval=POLL_MS)
        self._poll.timeout.connect(self._show_activity)
        for worker in session.workers.all:
            worker.busy_changed.connect(self._keep_polling)
        session.changed.connect(self._refresh)
        session.shoot.selection.selectionChanged.connect(self._refresh)
        session.viewport.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        self.hint.setText(hint(session))
        if session.facts:
            width, height = session.viewport.full_size
            self._zoom.setText(f"{width} × {height}    {session.viewport.zoom:.0%}")
        else:
            self._zoom.clear()

    def _keep_polling(self) -> None:
        if not self._poll.isActive():
            self._poll.start()

    def _show_activity(self) -> None:
        workers, long_ago = self._session.workers, time.monotonic() - WORTH_SHOWING_AFTER
        running = ((worker, worker.running) for worker in workers.all)
        slow = [
            (worker, task)
            for worker, task in running
            if task and task.label and task.started < long_ago and not task.cancelled
        ]
        self._shown = slow[0] if slow else None
        self._activity.setVisible(bool(slow))
        if self._shown:
            worker, task = self._shown
            queued = worker.waiting if worker is workers.export else 0
            self.doing.setText(task.label + f" ({queued} more in the queue)" * bool(queued))
            self._bar.setMaximum(100 if task.fraction else 0)
            self._bar.setValue(round(100 * task.fraction))
            can_stop = workers.export, workers.chores, workers.settling, workers.download
            self.cancel.setVisible(worker in can_stop)
        elif not any(worker.busy for worker in workers.all):
            self._poll.stop()

    def _cancel(self) -> None:
        if self._shown:
            _, task = self._shown
            task.cancelled = True
            self._session.notices.tell(f"{task.label} was cancelled.")
            self._show_activity()
