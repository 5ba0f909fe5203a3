"""The open photo, its edit and the queues: all that the session's own parts need of it."""

import threading
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Region
from darkroom.edit.selections import Selector
from darkroom.ui.state.editor import Editor
from darkroom.ui.state.mode import Mode
from darkroom.ui.state.notices import Notices
from darkroom.ui.state.preferences import Preferences
from darkroom.ui.work.source import Facts, Source
from darkroom.ui.work.workers import Workers


class Workspace(QObject):
    opened = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.notices = Notices(self)
        self.workers = Workers(self)
        self.editor = Editor(self)
        self.mode = Mode(self)
        self.source: Source | None = None
        self.glimpse = QImage()
        self._facts: Facts | None = None
        self._last_side = 0
        """Of the photo before, if that was left zoomed in. The frames of a burst are one size."""
        self.picture_settled = threading.Event()
        """Set while the canvas has nothing more to ask for. Less urgent work waits for it."""

    @property
    def edit(self) -> PlainEdit:
        return self.editor.edit

    @property
    def facts(self) -> Facts | None:
        """None until the photo is decoded. A negative's print is no longer a RAW."""
        if self._facts and self.edit.negative.enabled:
            return replace(self._facts, raw=False, hdr=False, as_shot=None)
        return self._facts

    @property
    def photo_size(self) -> tuple[int, int]:
        """Until the photo is decoded, its glimpse has the right shape."""
        glimpsed = max(self.glimpse.width(), 1), max(self.glimpse.height(), 1)
        if self.facts is None:
            scale = max(self._last_side / max(glimpsed), 1)
            return round(glimpsed[0] * scale), round(glimpsed[1] * scale)
        return self.facts.size_for(self.edit)

    @property
    def region(self) -> Region | None:
        index, regions = self.mode.region, self.edit.regions
        return regions[index] if index is not None and index < len(regions) else None

    @property
    def selector(self) -> Selector | None:
        """What strokes go to: the selected region, or the term of it that is being painted."""
        region, term = self.region, self.mode.term
        if region and term is not None and term < len(region.combine):
            return region.combine[term]
        return region

    @property
    def selector_key(self) -> str:
        key = f"regions.{self.mode.region}"
        return key if self.selector is self.region else f"{key}.combine.{self.mode.term}"

    def supersede(self, key: str) -> None:
        """Drops an unfinished `change_later`, which would land on top of a newer choice."""
        if self.source:
            self.workers.chores.cancel((self.source.path, key))
