"""Printing the selected photos, a page each, through the system's dialog or to a PDF."""

import tempfile
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPageLayout, QPainter, QTransform
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from darkroom.engine import interface as engine
from darkroom.engine.interface import ExportOptions, Output, check_destination
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.originals import sparing
from darkroom.ui import desktop
from darkroom.ui.commands.exporting import Exporting
from darkroom.ui.dialogs import questions
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.worker import Progress

FINEST_DPI = 360


class Printing:
    def __init__(self, session: Session, exporting: Exporting, window: QWidget) -> None:
        self._session, self._exporting, self._window = session, exporting, window

    def ask_how(self) -> None:
        printer, photos = self._printer(), self._session.targets
        printer.setDocName(photos[0].stem)
        dialog = QPrintDialog(printer, self._window)
        dialog.setMinMax(1, len(photos))
        dialog.accepted.connect(lambda: self.print(printer, photos))
        questions.show(dialog)

    def ask_where_for_pdf(self) -> None:
        if photos := self._session.targets:
            then = partial(self.print_to_pdf, photos)
            questions.choose_new_file(
                self._window, "Print to PDF", photos[0].with_suffix(".pdf"), then
            )

    def print_to_pdf(self, photos: list[Path], path: Path) -> None:
        printer = self._printer()
        printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        printer.setOutputFileName(str(path))
        self.print(printer, photos)

    def print(self, printer: QPrinter, photos: list[Path]) -> None:
        session, jobs = self._session, self._exporting.jobs()
        if not (photos := _pages_asked_for(printer, photos)):
            session.notices.warn("Nothing was printed. No photo lies in that range of pages.")
            return
        file = Path(printer.outputFileName()) if printer.outputFileName() else None
        page, edits = printer.pageRect(QPrinter.Unit.Inch), session.edits_meant
        paper, dpi = (
            f"{page.width():.2f}x{page.height():.2f}in",
            min(printer.resolution(), FINEST_DPI),
        )

        def work(progress: Progress) -> None:
            options = ExportOptions(
                "png", paper=paper, dpi=dpi, sharpen="glossy", strip_metadata=True
            )
            with tempfile.TemporaryDirectory() as name, sparing(photos):
                plan = {
                    one: [
                        Output(Path(name, f"{n}-{m}.png"), options, copy)
                        for m, copy in enumerate(edits.get(one, [""]))
                    ]
                    for n, one in enumerate(photos)
                }
                outcomes = engine.run_batch(jobs(plan), progress=progress)
                for outcome in outcomes:
                    if outcome.error:
                        raise DarkroomError(f"Nothing was printed. {outcome.error}")
                if file:  # Qt would write it in place, and leave half of it on a full disk.
                    check_destination(file, overwrite=True)
                    printer.setOutputFileName(str(Path(name, "pages.pdf")))
                copies = 1 if file or printer.supportsMultipleCopies() else printer.copyCount()
                _draw(printer, [outcome.path for outcome in outcomes] * copies)
                if file:
                    write_whole(file, Path(name, "pages.pdf").read_bytes(), overwrite=True)

        def done(_: None) -> None:
            if file:
                session.notices.tell(
                    f"Wrote {file.name}.",
                    "Show in its folder",
                    partial(desktop.show_in_folder, file),
                )
            else:
                session.notices.tell(f"Sent {counted(len(photos), 'photo')} to the printer.")

        session.workers.export.submit(work, done, label="Printing")

    def _printer(self) -> QPrinter:
        printer, (width, height) = (
            QPrinter(QPrinter.PrinterMode.HighResolution),
            self._session.viewport.full_size,
        )
        turn = QPageLayout.Orientation
        printer.setPageOrientation(turn.Landscape if width > height else turn.Portrait)
        return printer


def _pages_asked_for(printer: QPrinter, photos: list[Path]) -> list[Path]:
    """Qt leaves the range and the order to the program."""
    if not (ranges := printer.pageRanges()).isEmpty():
        photos = [photo for page, photo in enumerate(photos, 1) if ranges.contains(page)]
    return photos[::-1] if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst else photos


def _draw(printer: QPrinter, pictures: list[Path]) -> None:
    """Each is turned to fill its page best."""
    painter = QPainter()
    if not painter.begin(printer):
        raise DarkroomError(f"{printer.printerName() or 'The printer'}: it cannot be reached")
    page = painter.viewport()
    for number, path in enumerate(pictures):
        image = QImage(str(path))
        if (image.width() > image.height()) != (page.width() > page.height()):
            image = image.transformed(QTransform().rotate(90))
        if number:
            printer.newPage()
        spot = QRect(
            page.topLeft(), image.size().scaled(page.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
        spot.moveCenter(page.center())
        painter.drawImage(spot, image)
    painter.end()
