"""What a click would take, while the pointer is over the photo."""

from PySide6.QtCore import QObject, QTimer, Signal

from darkroom.edit.parts import changed_parts
from darkroom.edit.selections import Selector
from darkroom.edit.strokes import Points, Removal, Stroke
from darkroom.engine import interface as engine
from darkroom.ui.state.workspace import Workspace
from darkroom.ui.work.worker import Progress

LINGER_MS = 250
"""A pointer that only crosses the photo does not start the outline model."""
_KEY = "hover"


class Hovering(QObject):
    changed = Signal()

    def __init__(self, session: Workspace) -> None:
        super().__init__(session)
        self.loops: tuple[Points, ...] = ()
        self._session = session
        self._click: Stroke | Removal | None = None
        self._is_awake, self._photos_seen = False, 0
        self._linger = QTimer(self, singleShot=True, interval=LINGER_MS)
        self._linger.timeout.connect(self.wake)
        session.opened.connect(self._fall_asleep)

    def point_at(self, click: Stroke | Removal | None) -> None:
        """None when a click would select no thing."""
        session, self._click = self._session, click
        if click is None or session.facts is None:
            self._linger.stop()
            session.workers.vision.cancel(_KEY)
            self._show(())
        elif self._is_awake:
            self._ask(click)
        elif not self._is_culling:
            self._linger.start()

    def wake(self) -> None:
        """The user means to select, so the outline model may look at this photo."""
        source, edit = self._session.source, self._session.edit
        edit_seen = edit.as_developed() if self._session.mode.tool == "remove" else edit
        if source and not self._is_awake:
            self._is_awake = True
            self._session.workers.vision.submit(
                lambda progress: engine.workshop().look_for_outlines(
                    source.pipeline_for(edit_seen), progress
                ),
                lambda _: self.point_at(self._click),
                failed=lambda _: None,  # A click reports it.
                label="Finding outlines",
            )

    @property
    def _is_culling(self) -> bool:
        is_browsing = self._photos_seen > 1 or self._session.mode.shows_shoot
        return is_browsing and not changed_parts(self._session.edit)

    def _ask(self, click: Stroke | Removal) -> None:
        session = self._session
        source, edit, selector = session.source, session.edit, session.selector or Selector()

        def work(progress: Progress) -> tuple[Points, ...]:
            assert source is not None
            if isinstance(click, Removal):
                return engine.workshop().about_to_go(source.pipeline(), edit, click, progress)
            pipeline = source.pipeline_for(edit)
            return engine.workshop().hovered(pipeline, selector, click, progress)

        session.workers.vision.submit(work, self._show, failed=self._fail, key=_KEY)

    def _fail(self, _: str) -> None:
        self._show(())

    def _show(self, loops: tuple[Points, ...]) -> None:
        if loops != self.loops:
            self.loops = loops
            self.changed.emit()

    def _fall_asleep(self) -> None:
        self._is_awake, self._photos_seen = False, self._photos_seen + 1
        self.point_at(None)
