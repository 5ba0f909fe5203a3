"""Figures and thumbnails that a panel shows about the photo."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from darkroom.ui.state.session import Session
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class Reading(QObject, Generic[Question, Answer]):
    """Taken only while its widget is in sight and the canvas is settled, and again when stale.

    `question` gives all that the answer depends on, or None if there is nothing to ask.
    """

    def __init__(
        self,
        widget: QWidget,
        session: Session,
        renderer: Renderer,
        question: Callable[[], Question | None],
        work: Callable[[Source, Question, Progress], Answer],
        show: Callable[[Answer], object],
    ) -> None:
        super().__init__(widget)
        self._widget, self._session, self._renderer = widget, session, renderer
        self._question, self._work, self._show = question, work, show
        self._answered: tuple[Source, Question] | None = None
        self._missed = True
        widget.installEventFilter(self)
        renderer.settled.connect(self.refresh)
        session.opened.connect(self._forget)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self._missed:  # Unfolded, or scrolled to.
            self.refresh()
        return False

    def refresh(self) -> None:
        source = self._session.source
        self._missed = self._widget.visibleRegion().isEmpty()
        if self._missed or not (source and self._renderer.is_settled):
            return
        question = self._question()
        if question is None or (source, question) == self._answered:
            return

        def done(answer: Answer) -> None:
            self._answered = source, question
            self._show(answer)

        self._answered = None
        self._session.workers.settling.submit(
            lambda progress: self._work(source, question, progress), done, key=id(self)
        )

    def _forget(self) -> None:
        self._answered = None  # It holds the last photo's pixels.
