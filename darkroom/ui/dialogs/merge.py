"""One Merge: it guesses the kind, shows what would come of it, and lets the guess be changed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QProgressBar, QVBoxLayout, QWidget

from darkroom.engine import interface as engine
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.widgets.basics import Choice, labelled, quiet_label, row
from darkroom.ui.work.images import to_image
from darkroom.ui.work.worker import Progress

_PREVIEW, _SHOWN = "merge preview", (760, 380)
_CHOICES: dict[str, dict[str, object]] = {
    "Merge as": {"HDR bracket": "bracket", "Panorama": "panorama", "Focus stack": "focus"},
    "Save as": {"16-bit TIFF": ".tif", "EXR, with all its range": ".exr"},
    "Size": {"Full size": None, **{f"{side:,} pixels": side for side in (15_000, 8000, 4000)}},
    "Projection": {
        "Automatic": "auto", "Perspective": "perspective", "Cylindrical": "cylindrical",
        "Spherical": "spherical",
    },
    "Edges": {"Crop": "crop", "Fill the corners": "fill", "Leave them clear": "keep"},
}  # fmt: skip


@dataclass(frozen=True)
class _Preview:
    image: QImage
    strays: tuple[Path, ...]
    has_range: bool


class _Frames:
    def __init__(self, paths: list[Path]) -> None:
        self.paths = paths

    @cached_property
    def merge(self) -> "engine.Merge":
        """For the export queue alone."""
        return engine.workshop().merge(self.paths)


class MergeDialog(QDialog):
    _advanced = Signal(int)

    def __init__(
        self, parent: QWidget, session: Session, frames: list[Path], then: Callable[[Path], object]
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(f"Merge {counted(len(frames), 'photo')}")
        self._session, self._frames, self._then = session, _Frames(frames), then
        self._worker, self._format_was_chosen = session.workers.export, False
        self.choices = {name: Choice(name, options) for name, options in _CHOICES.items()}
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.picture.setFixedSize(*_SHOWN)
        self.picture.setAccessibleName("Preview")
        self.status, self._bar = quiet_label(wrap=True), QProgressBar(textVisible=False)
        self._bar.setFixedHeight(4)
        kind, format, size, projection, edges = (labelled(*one) for one in self.choices.items())
        self._of_panoramas = row(projection, edges)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self._ok = buttons.button(kinds.Ok)
        self._ok.setText("Merge")
        layout = QVBoxLayout(self)
        for widget in (self.picture, self._bar, self.status, row(kind, format), self._of_panoramas):
            layout.addWidget(widget)
        layout.addWidget(row(size, None, buttons))

        for name in ("Merge as", "Projection", "Edges"):
            self.choices[name].activated.connect(self._ask_for_preview)
        self.choices["Save as"].activated.connect(self._keep_format)
        self._advanced.connect(self._bar.setValue)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(lambda _: self._worker.cancel(_PREVIEW))
        self.accepted.connect(self._merge)
        self._of_panoramas.setEnabled(False)
        self._submit(lambda progress: self._frames.merge.survey(progress).kind, self._guessed)

    def _options(self) -> engine.MergeOptions:
        kind, _, size, projection, edges = (one.currentData() for one in self.choices.values())
        return engine.MergeOptions(
            kind, projection, edges if kind == "panorama" else "crop", size, True
        )

    def _submit(self, work: Callable[[Progress], object], done: Callable[..., object]) -> None:
        def reporting(progress: Progress) -> object:
            def report(share: float) -> None:
                progress(share)
                with suppress(RuntimeError):  # The dialog has just closed.
                    self._advanced.emit(round(100 * share))

            return work(report)

        self._ok.setEnabled(False)
        self.status.setText("Looking at the frames…")
        self._worker.cancel(_PREVIEW)
        self._worker.submit(reporting, done, failed=self._fail, key=_PREVIEW, urgent=True)

    def _guessed(self, kind: str) -> None:
        self.choices["Merge as"].choose(kind)
        self._ask_for_preview()

    def _ask_for_preview(self) -> None:
        options, frames = self._options(), self._frames
        side = round(_SHOWN[0] * self.devicePixelRatioF())

        def work(progress: Progress) -> _Preview:
            pixels, merged = frames.merge.preview(options, side, progress)
            return _Preview(to_image(pixels), merged.strays, merged.kind != "display")

        self._of_panoramas.setEnabled(options.kind == "panorama")
        self._submit(work, self._show)

    def _show(self, preview: _Preview) -> None:
        ratio = self.devicePixelRatioF()
        fit = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        shown = QPixmap.fromImage(preview.image.scaled(self.picture.size() * ratio, *fit))
        shown.setDevicePixelRatio(ratio)
        self.picture.setPixmap(shown)
        names = ", ".join(one.name for one in preview.strays)
        self.status.setText(f"Left out, as not belonging: {names}" if names else "")
        if not self._format_was_chosen:
            self.choices["Save as"].choose(".exr" if preview.has_range else ".tif")
        self._bar.reset()
        self._ok.setEnabled(True)

    def _fail(self, problem: str) -> None:
        self.picture.clear()
        self._bar.reset()
        self.status.setText(problem)

    def _keep_format(self) -> None:
        self._format_was_chosen = True

    def _merge(self) -> None:
        options, frames, suffix = (
            self._options(),
            self._frames,
            self.choices["Save as"].currentData(),
        )
        then, notices = self._then, self._session.notices

        def work(progress: Progress) -> tuple[Path, tuple[str, ...]]:
            output = frames.merge.free_name(options.kind, suffix)
            return output, frames.merge.save(output, options, progress=progress)

        def done(result: tuple[Path, tuple[str, ...]]) -> None:
            then(result[0])
            if result[1]:
                notices.warn(". ".join(result[1]))

        self._worker.submit(work, done, label=f"Merging {counted(len(frames.paths), 'photo')}")
