"""Keeps the canvas's pictures in step with the session: at once, then exactly."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from darkroom.edit.parts import with_parts, with_rendition
from darkroom.edit.plain import PlainEdit
from darkroom.edit.process import generation_of
from darkroom.edit.updating import updated
from darkroom.ui.state.session import Session
from darkroom.ui.work.frames import Frame, Pace, Request, first_pace, make_frame, overview_of
from darkroom.ui.work.worker import Progress

REST_MS = 120
OVERVIEW_SIDE = 640


class Renderer(QObject):
    """A first answer is never interrupted, so that a continuous drag still shows frames.

    The settled render that follows it has its own worker, and gives way to any newer request.
    """

    drawn = Signal()
    settled = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.frame: Frame | None = None
        self.overview: Frame | None = None
        """The latest frame of the whole photo, which shows wherever `frame` does not reach."""
        self.before: Frame | None = None
        self._session = session
        self._worker, self._settling = session.workers.render, session.workers.settling
        self._asked: Request | None = None
        self._asked_before: Request | None = None
        self._fitted: PlainEdit | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._rest = QTimer(self, singleShot=True, interval=REST_MS)
        self._soon.timeout.connect(self._ask)
        self._rest.timeout.connect(self._settle)
        session.opened.connect(self._forget)
        session.changed.connect(self._ask_soon)
        session.viewport.changed.connect(self._ask_soon)
        session.monitor.changed.connect(self._redraw)
        session.vision.arrived.connect(self._redraw)

    @property
    def is_settled(self) -> bool:
        frame = self.frame
        return bool(frame and frame.pace is Pace.SETTLED and frame.request == self._wanted())

    def _forget(self) -> None:
        self.frame = self.overview = self.before = None
        self._asked = self._asked_before = self._fitted = None
        self.drawn.emit()

    def _redraw(self) -> None:
        self._asked = self._asked_before = None
        self._ask_soon()

    def _ask_soon(self) -> None:
        self._session.picture_settled.clear()
        self._soon.start()  # One gesture may change several things; ask once for them all.

    def _wanted(self) -> Request | None:
        session, mode = self._session, self._session.mode
        if session.source is None or session.facts is None:
            return None
        shot = session.viewport.shot
        edit = with_parts(session.edit, *mode.preview) if mode.preview else session.edit
        shows_region = session.region and mode.shows_region and not mode.preview
        return Request(
            session.source,
            replace(edit, crop=shot.crop, snapshots=(), copies=()),
            shot,
            mode.layer,
            mode.region if shows_region else None,
            mode.zone if session.zones_on else None,
            mode.probe,
            mode.clipping,
            mode.proof,
            mode.gamut_warning,
        )

    def _ask(self) -> None:
        request = self._wanted()
        if request is None or self.is_settled:
            self._session.picture_settled.set()
        if request is None:
            return
        self._ask_for_before(request)
        if request != self._asked:
            self._asked = request
            self._settling.cancel()
            pace, shown = first_pace(self._fitted, request.edit), self.frame
            self._worker.submit(
                lambda progress: make_frame(request, pace, self._session.monitor, progress, shown),
                self._show,
                key="frame",
                label="Developing",
                urgent=True,
            )
            self._rest.start()

    def _ask_for_before(self, after: Request) -> None:
        mode = self._session.mode
        if not mode.before and mode.split is None:
            return
        edit, facts = PlainEdit(), self._session.facts
        edit = with_rendition(edit, mode.compared.edit) if mode.compared else edit
        if not mode.compared:
            edit = replace(edit, **generation_of(after.edit))
        elif facts and facts.size_for(edit) != facts.size_for(after.edit):
            # Two frames cannot lie side by side, so it is shown in this edit's.
            edit = replace(updated(edit, facts.box), **generation_of(after.edit))
        framed_alike = replace(edit, crop=after.shot.crop, lens=after.edit.lens)
        request = Request(after.source, framed_alike, after.shot)
        if request != self._asked_before:
            if self.before and self.before.request.edit != request.edit:
                self.before = None
            self._asked_before = request
            self._worker.submit(
                partial(self._make_settled, request),
                self._show_before,
                key="before",
                label="Developing",
                urgent=True,
            )

    def _settle(self) -> None:
        """Runs when the hand has rested and the first answer is in, whichever is later."""
        request = self._asked
        if request is None or self.frame is None or self.frame.request != request:
            return
        if self.frame.pace is not Pace.SETTLED:
            self._settling.submit(
                partial(self._make_settled, request),
                self._show,
                key="settle",
                label="Stylising" if request.edit.stylize.amount else "Developing",
            )
            return
        overview = overview_of(request, OVERVIEW_SIDE)
        if request.shot.window and not (self.overview and self.overview.request == overview):
            make = partial(self._make_settled, overview)
            self._settling.submit(make, self._show_overview, key="settle")
        self._session.picture_settled.set()
        self.settled.emit()

    def _make_settled(self, request: Request, progress: Progress) -> Frame:
        return make_frame(request, Pace.SETTLED, self._session.monitor, progress)

    def _show(self, frame: Frame) -> None:
        self.frame = frame
        if frame.histogram is not None:
            self.overview = frame
        if frame.pace is Pace.SETTLED:
            self._fitted = frame.request.edit
        self.drawn.emit()
        if not self._rest.isActive():
            self._settle()

    def _show_overview(self, frame: Frame) -> None:
        self.overview = frame
        self.drawn.emit()

    def _show_before(self, frame: Frame) -> None:
        self.before = frame
        self.drawn.emit()
