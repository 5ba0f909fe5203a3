"""Everything that one window is working on. Widgets watch this, and never each other."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QImage

from darkroom.edit.copies import MAIN
from darkroom.edit.merging import places
from darkroom.edit.parts import carry_over, changed_parts
from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.files.originals import guarding
from darkroom.files.sensor.facts import Camera
from darkroom.files.sidecars.sidecar import read_sidecar
from darkroom.imaging.memory import give_back_freed_blocks
from darkroom.ui.state.editor import Document
from darkroom.ui.state.hovering import Hovering
from darkroom.ui.state.lens import LensProfile
from darkroom.ui.state.listing import Listing
from darkroom.ui.state.matching import Matching
from darkroom.ui.state.originals import ShootGuard
from darkroom.ui.state.removing import Removing
from darkroom.ui.state.shoot import Shoot
from darkroom.ui.state.thumbnails import Thumbnails
from darkroom.ui.state.viewport import Viewport
from darkroom.ui.state.vision import Vision
from darkroom.ui.state.workspace import Workspace
from darkroom.ui.work.histories import Histories
from darkroom.ui.work.monitor import Monitor
from darkroom.ui.work.saver import Saver
from darkroom.ui.work.source import Facts, Source

DWELL_MS = 600
"""While photos are leafed through more quickly than this, none is decoded."""
PAINTED_MS = 40
"""Heavy work starts this long after a change of view, so as not to hold up its painting."""
REGION = "regions.{region}"
"""Begins a key that follows the selected region."""
IN_HAND = "@"
"""Begins a key of the photo's, which stands for the selected region's own while there is one."""
_STOPPING = 0.1


class Session(Workspace):
    renamed = Signal()
    named = Signal()
    """The camera is known."""
    presets_changed = Signal()
    changed = Signal()
    """The edit, the mode or the facts of the photo."""

    def __init__(self) -> None:
        super().__init__()
        self.viewport = Viewport(self)
        self.monitor = Monitor(self.workers.thumbnails, self)
        self.saver = Saver(self.editor, self.workers.sidecars, self.notices, self)
        workers = self.workers
        self.histories = Histories(self.editor, workers.histories, self)
        thumbnails = Thumbnails(self.editor, workers.thumbnails, workers.making, self.monitor, self)
        self.shoot = Shoot(self.editor, thumbnails, self)
        self.listing = Listing(self.shoot, self.editor, workers.listing, workers.thumbnails, self)
        self._until_closed = ExitStack()
        self._until_closed.enter_context(guarding(ShootGuard(self.shoot, self.listing)))
        self.camera = Camera()
        self._dwell = QTimer(self, singleShot=True)
        self._dwell.timeout.connect(self._begin)
        self._shown_at, self._has_begun = 0.0, False

        self.lens = LensProfile(self)
        self.vision = Vision(self)
        self.removing = Removing(self, self.vision)
        self.hovering = Hovering(self)
        self.matching = Matching(self)

        for worker in self.workers.all:
            worker.failed.connect(self.notices.warn)
        self.editor.refused.connect(self.notices.warn)
        self.editor.changed.connect(self._announce)
        self.editor.followed.connect(self._follow)
        self.editor.switched.connect(self._switch_copy)
        self.saver.renamed.connect(self._rename)
        self.mode.changed.connect(self._announce)
        self.mode.changed.connect(self._change_view)
        self.editor.edited.connect(lambda _: self._begin())
        self.viewport.zoomed.connect(self._begin)

    @property
    def zones_on(self) -> bool:
        chosen = self.edit.zones.enabled
        return bool(self.facts and self.facts.hdr) if chosen is None else chosen

    @property
    def targets(self) -> list[Path]:
        """The photos that a command acts on: those selected, or else the open one."""
        return self.shoot.selected or ([self.source.path] if self.source else [])

    @property
    def edits_meant(self) -> dict[Path, list[str]]:
        """Which copies of them, or the main edit."""
        document = self.editor.document
        return self.shoot.selected_edits or ({document.path: [document.copy]} if document else {})

    def resolve(self, key: str) -> str | None:
        """With the selected region or the mixer's choice filled in. None if it lacks a region."""
        if key.startswith(IN_HAND):
            key = key.removeprefix(IN_HAND)
            own = "sharpen" if key == "sharpen.amount" else key.removeprefix("light.")
            key = f"{REGION}.{own}" if self.region else key
        if key.startswith(REGION) and not self.region:
            return None
        return key.format(region=self.mode.region, mixing=self.mode.mixing)

    def show(self, document: Document, glimpse: QImage, copy: str = MAIN) -> None:
        self.workers.render.cancel()
        self.workers.settling.cancel()
        self.workers.vision.cancel()
        self.notices.dismiss()
        self._has_begun, self.camera = False, Camera()
        self.shoot.repaint(document.path)
        if self.source:
            self.shoot.repaint(self.source.path)
            self.workers.tidying.submit(partial(self._let_go, self.source))
        if self.editor.document:
            self.editor.document.chosen = MAIN
        self._last_side = 0 if self.viewport.fits else max(self.photo_size)
        self.source = source = Source(document.path)
        document.chosen = copy
        self.editor.document, self.glimpse, self._facts = document, glimpse, None
        self.mode.forget_photo()
        self.shoot.point_at(document.path, document.copy)
        self.opened.emit()
        self._announce()
        if document.damage:
            self.saver.report_damage(document)
        self.histories.recall(document)
        self.workers.notes.submit(
            lambda _: source.camera(), partial(self._name_camera, source), key="camera"
        )
        shown_before, self._shown_at = self._shown_at, time.monotonic()
        is_leafing = self._shown_at - shown_before < 2 * DWELL_MS / 1000
        if is_leafing and self.viewport.fits and not changed_parts(document.edit):
            self._dwell.start(DWELL_MS)
        elif shown_before:
            self._dwell.start(PAINTED_MS)
        else:
            self._begin()

    @property
    def is_waiting(self) -> bool:
        """To see whether the user stays on this photo."""
        return self._dwell.isActive()

    def _begin(self) -> None:
        """Decodes the photo, which leafing past it, or seeing it in the grid, has no need of."""
        self._dwell.stop()
        source, document = self.source, self.editor.document
        if source and document and not self._has_begun and self.mode.view == "photo":
            self._has_begun = True
            self.saver.offer_orphan(document)
            self._measure_stored_models(document)
            self.workers.render.submit(lambda _: source.facts(), self._learn, label="Opening")
            self.vision.look_at(source)

    def _let_go(self, source: Source, _: object) -> None:
        """For a worker. What was cancelled must stop first, or it would leave more behind."""
        for worker in (self.workers.settling, self.workers.vision, self.workers.render):
            worker.wait(_STOPPING)
        source.forget()
        give_back_freed_blocks()

    def _name_camera(self, source: Source, camera: Camera) -> None:
        if source is self.source:
            self.camera = camera
            self.named.emit()

    def _change_view(self) -> None:
        self.shoot.thumbnails.follows_canvas = self.mode.view == "photo"
        if self.source and self.mode.view == "photo" and not (self._has_begun or self.is_waiting):
            self._dwell.start(PAINTED_MS)

    def change_later(
        self,
        label: str,
        work: Callable[[Source, PlainEdit], PlainEdit],
        gesture: object = None,
        *,
        key: str | None = None,
    ) -> None:
        """One undo step that takes computing. It lands on this photo even if another is opened.

        It supersedes an unfinished change with the same `key`.
        """
        source, before, land = self.source, self.edit, self.editor.later(label, gesture)
        if source is None:
            return

        def done(after: PlainEdit) -> None:
            land(partial(carry_over, before, after))

        if key:
            self.supersede(key)
        task = (source.path, key) if key else None
        self.workers.chores.submit(lambda _: work(source, before), done, key=task, label=label)

    def change_photos(
        self, label: str, photos: list[Path], change: Callable[[PlainEdit], PlainEdit]
    ) -> None:
        """One undo step in each photo's own history."""

        def apply(documents: list[Document]) -> None:
            for document in documents:
                if document.damage and document is not self.editor.document:
                    self.notices.warn(f"{document.damage}. That photo was left as it is.")
                else:
                    self.editor.apply(label, change(document.edit), to=document)

        self.saver.read(photos, apply)

    def close(self) -> None:
        """Lets changes that are on their way land, saves, and leaves no thread running."""
        workers = self.workers
        finishing = workers.chores, workers.marks, workers.sidecars, workers.histories
        self._dwell.stop()
        self.listing.stop()
        self.picture_settled.set()
        for worker in self.workers.all:
            if worker not in finishing:
                worker.stop()
        self.preferences.write()
        while any(worker.busy for worker in finishing):
            for worker in finishing:
                worker.finish()
        self.saver.stop()
        self.histories.write()
        self.workers.histories.finish()
        for worker in self.workers.all:
            worker.stop()
            worker.finish()
        self._until_closed.close()
        self.blockSignals(True)  # A tool's timer may yet fire, when the widgets are gone.

    def _switch_copy(self) -> None:
        self.mode.forget_photo()
        if document := self.editor.document:
            self.shoot.point_at(document.path, document.copy)

    def _follow(self, document: Document, before: PlainEdit) -> None:
        """The sliders stay with the region that they were on."""
        if document is self.editor.document:
            if self.mode.region is not None:
                moves = places(before.regions, document.edit.regions)
                self.mode.region = moves.get(self.mode.region)
            self._measure_stored_models(document)

    def _rename(self, old: Path, new: Path) -> None:
        self.listing.change([old], new)
        if self.source and self.source.path == old:
            self.source.path = new
            self.shoot.point_at(new)
            self.renamed.emit()

    def _learn(self, facts: Facts) -> None:
        self._facts = facts
        if facts.warnings and not self.notices.current:
            self.notices.warn(" ".join(facts.warnings))
        self._announce()
        self.removing.keep_fills()

    def _measure_stored_models(self, document: Document) -> None:
        """A sidecar that was written by hand may name models without their measurements."""

        def work(_: object) -> tuple[PlainEdit, PlainEdit] | None:
            if not any(slot.is_stale(stored) for slot in engine.workshop().slots(stored)):
                return None
            return read_sidecar(document.path).edit, engine.workshop().load_sidecar(document.path)

        def done(change: tuple[PlainEdit, PlainEdit] | None) -> None:
            if change:
                self.editor.rewrite(document, partial(carry_over, *change))

        stored = document.saved
        self.workers.render.submit(work, done, label="Measuring the model")

    def _announce(self) -> None:
        if self.mode.region is not None and self.region is None:  # Undone or deleted.
            self.mode.region = None
        crop, self.viewport.warp = engine.crop_of(self.edit, self.photo_size), self.lens.warp()
        if self.mode.tool == "crop":
            uncropped = replace(
                crop, left=0, top=0, right=1, bottom=1, angle=0, enabled=True, aspect=None
            )
            if not crop.enabled:
                uncropped = replace(uncropped, vertical=0, horizontal=0)
            self.viewport.show(self.photo_size, uncropped, -crop.angle if crop.flip else crop.angle)
        else:
            self.viewport.show(self.photo_size, crop)
        self.changed.emit()
