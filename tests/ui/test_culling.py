"""The grid, the filter, comparing, the bin, proofs and prints."""

import os
import re

import numpy as np
import pytest
from files.dngs import dng_of, sensed
from measures import chroma
from pictures import edit_of, landscape, saved
from PySide6.QtCore import QPointF
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QDialog, QTextEdit
from user import wait_until

from darkroom import Edit, Photo
from darkroom.engine.interface import ExportOptions
from darkroom.files import folders
from darkroom.files.color.profiles import _curve_tag, _profile
from darkroom.files.metadata.marks import Marks, change_marks, read_marks
from darkroom.files.sidecars.sidecar import beside
from darkroom.files.stamps import stamp_of
from darkroom.imaging.spaces import SRGB
from darkroom.ui.state import listing
from darkroom.ui.state.listing import Sieve
from darkroom.ui.work import thumbnails

pytestmark = pytest.mark.usefixtures("no_weights")


@pytest.fixture
def shoot(tmp_path):
    (folder := tmp_path / "shoot").mkdir()
    return [saved(folder / f"{number}.jpg", landscape(300) + 5 * number) for number in range(4)]


def listed(user):
    user.rest()
    return [int(path.stem) for path in user.session.shoot.photos]


def test_keys_mark_photos_and_the_list_follows_them_and_the_folder(launch, shoot, monkeypatch):
    os.utime(shoot[3], (0, 86_400 * 365))
    user = launch(shoot[0].parent)
    for key in ["G", "2", "Right", "5", "P", "8", "Right", "X"]:
        user.press(key)
    user.rest()
    assert [*map(read_marks, shoot)] == [
        Marks(2),
        Marks(5, "pick", "green"),
        Marks(0, "reject"),
        Marks(),
    ]
    sieves = Sieve(2), Sieve(kind="Unflagged"), Sieve(order="Stars"), Sieve(text="1971-"), Sieve()
    for sieve, numbers in zip(
        sieves, ([0, 1], [0, 3], [1, 0, 3, 2], [3], [0, 1, 2, 3]), strict=True
    ):
        user.session.listing.sift(sieve)
        assert listed(user) == numbers
        assert int(user.session.source.path.stem) in numbers
    saved(shoot[0].with_name("9.jpg"), landscape(60))
    wait_until(lambda: len(user.session.shoot.photos) == 5)
    monkeypatch.setattr("send2trash.send2trash", os.unlink)
    user.window.opener.step(-1)
    user.press("Ctrl+Backspace")
    assert shoot[2].exists()
    user.click("Move to the bin", user.dialog)
    assert listed(user) == [0, 1, 3, 9] and not list(shoot[0].parent.glob("2*"))
    assert user.session.source.path == shoot[3] and "Moved 1 photo" in user.notice


def test_two_frames_zoom_together_and_either_is_rated(launch, shoot):
    user = launch(shoot[0].parent)
    user.press("Shift+C")
    user.rest()
    left, right = user.window.compare.panes
    assert [pane.source.path for pane in (left, right)] == shoot[:2]
    user.wheel(left, QPointF(100, 300), 5)
    user.drag(left, QPointF(100, 300), QPointF(160, 320))
    user.press("3")
    user.rest()
    assert left.viewport.shot == right.viewport.shot and right.frames[True].request.shot.window
    assert [read_marks(photo).stars for photo in shoot[:2]] == [3, 0]


def test_thumbnails_show_the_edit_and_come_from_the_disk_the_second_time(
    launch, shoot, monkeypatch
):
    edit_of(light={"saturation": -1}).save(beside(shoot[2]))
    for _ in range(2):
        shown = launch(shoot[0].parent).session.shoot.thumbnail_of(shoot[2])
        assert shown.pixelColor(9, 9).saturation() < 5
        monkeypatch.setattr(thumbnails, "made", None)
    cache = thumbnails.cache_folder() / "thumbnails"
    folders.prune(cache, limit := 2 * max(path.stat().st_size for path in cache.iterdir()))
    assert 0 < sum(path.stat().st_size for path in cache.iterdir()) <= limit


def test_history_survives_a_restart(launch, photo):
    user = launch(photo)
    for stops in (1, 2, 3):
        user.session.editor.set("Exposure", "light.exposure", stops)
    user.press("Ctrl+Z")
    user.session.close()
    again = launch(photo)
    history = again.session.editor.document.history
    assert [step.edit.light.exposure for step in history.steps] == [0, 1, 2, 3]
    again.session.editor.undo()
    assert again.edit.light.exposure == 1


def test_a_soft_proof_shows_what_a_grey_profile_does_and_warns_of_its_gamut(user, tmp_path):
    grey = _profile({b"kTRC": _curve_tag(SRGB.transfer)}).replace(b"RGB XYZ ", b"GRAYXYZ ")
    (tmp_path / "grey.icc").write_bytes(grey)
    user.window.choosing.proof(tmp_path / "grey.icc")
    user.rest()
    assert np.median(chroma(user.sees())) < 1
    user.press("Shift+S")
    user.rest()
    assert user.sees()[50, 50].tolist() == [255, 0, 208]
    Photo.open(user.session.source.path).export(
        None, tmp_path / "grey.jpg", profile=tmp_path / "grey.icc"
    )
    assert chroma(Photo.open(tmp_path / "grey.jpg").render()).max() < 1


def test_the_selected_photos_print_to_a_pdf(launch, shoot, tmp_path):
    user = launch(shoot[0].parent)
    user.window.printing.print_to_pdf(shoot[:3], tmp_path / "prints.pdf")
    user.rest()
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "prints.pdf").read_bytes())) == 3
    assert user.notice == "Wrote prints.pdf."


def test_the_print_dialog_prints(launch, shoot, tmp_path):
    user = launch(shoot[0].parent)
    user.press("Ctrl+P")
    user.dialog.printer().setOutputFileName(str(tmp_path / "sheet.pdf"))
    user.dialog.done(QDialog.DialogCode.Accepted)
    user.rest()
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheet.pdf").read_bytes())) == 1


@pytest.mark.long
def test_every_menu_item_runs_and_its_dialog_can_be_dismissed(launch, shoot):
    user = launch(shoot[0].parent)
    for name, action in user.window.commands._by_name.items():
        if name == "Quit" or "vision model" in name:
            continue
        user.session.mode.view = "photo"
        action.trigger()
        user.rest()
        while dialog := QApplication.activeModalWidget():
            dialog.reject()
        assert "went wrong" not in (user.notice or ""), name
        if action.isCheckable() and action.isChecked():
            action.trigger()


def test_rating_does_not_list_the_folder_again(launch, shoot, monkeypatch):
    user = launch(shoot[0].parent)
    watch = user.session.listing
    wait_until(lambda: watch._seen)
    monkeypatch.setattr(listing, "photos_in", None)
    user.press("4")
    user.rest()
    wait_until(lambda: watch._seen[0] == stamp_of(shoot[0].parent))
    assert read_marks(shoot[0]).stars == 4 and "went wrong" not in user.notice


def test_only_the_pages_that_were_asked_for_are_printed(launch, shoot, tmp_path):
    user, printer = launch(shoot[0].parent), QPrinter()
    printer.setOutputFileName(str(tmp_path / "some.pdf"))
    printer.setFromTo(2, 3)
    user.window.printing.print(printer, shoot)
    user.rest()
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "some.pdf").read_bytes())) == 2


@pytest.mark.parametrize("count", [2, 20])
def test_the_bins_question_shows_every_file_and_any_stars(launch, tmp_path, count):
    for number in range(count):
        photo = saved(tmp_path / f"{number}.jpg", landscape(30))
        change_marks(photo, lambda _, number=number: Marks(5 * (number == count - 1), "reject"))
    user = launch(tmp_path)
    user.press("Ctrl+Backspace")
    boxes = user.dialog.findChildren(QTextEdit)
    shown = "\n".join(
        [user.dialog.text(), *(one.toPlainText() for one in boxes if one.isVisible())]
    )
    first, *files = shown.splitlines()
    assert "1 of them has stars" in first and files[0] == f"{count - 1}.jpg (5 stars)"
    assert sorted(line.split()[0] for line in files) == sorted(
        one.name for one in tmp_path.iterdir()
    )


def test_the_window_replaces_its_exports_and_no_photo_of_the_shoot(launch, shoot):
    user, before = launch(shoot[0].parent), [photo.read_bytes() for photo in shoot]
    exporting = user.window.exporting
    exporting.export(shoot[2:3], None, ExportOptions(name="{n}"))
    assert "1.jpg is an original" in user.dialog.text()
    assert "Replace" not in [one.text() for one in user.dialog.buttons()]
    user.dialog.reject()
    exporting.export_lut(shoot[1])
    user.rest()
    assert "never overwritten" in user.notice
    exporting.export(shoot[:1], None, ExportOptions(name="best"))
    user.rest()
    exporting.export(shoot[:1], None, ExportOptions(name="best", size=50))
    user.click("Replace", user.dialog)
    user.rest()
    assert Photo.open(shoot[0].with_name("best.jpg")).size[0] == 50
    assert [photo.read_bytes() for photo in shoot] == before


def test_the_export_dialog_chooses_between_a_raw_and_its_jpeg(launch, tmp_path):
    (tmp_path / "a.dng").write_bytes(dng_of(sensed(np.full((40, 60), 0.2))))
    saved(tmp_path / "a.jpg", landscape(90))
    user = launch(tmp_path)
    for choice, widths in (("The RAW", [60]), ("The JPEG", [90]), ("Both", [60, 90])):
        user.press("Ctrl+E")
        user.dialog.folder.setText(choice)
        user.dialog.pairs.setCurrentText(choice)
        user.click("Export", user.dialog)
        user.rest()
        assert sorted(Photo.open(one).size[0] for one in (tmp_path / choice).iterdir()) == widths


def test_a_chosen_ratio_is_pasted_onto_a_photo_of_another_shape(launch, tmp_path):
    saved(tmp_path / "a.png", landscape(601))
    tall = saved(tmp_path / "b.png", np.ascontiguousarray(landscape(500).swapaxes(0, 1)))
    user = launch(tmp_path)
    user.press("C")
    user.choose("Aspect ratio", "Square")
    user.window.series._give("Paste", [tall], user.edit, ["crop"])
    user.rest()
    user.session.close()
    assert Photo.open(tall).render(Edit.load(beside(tall))).shape == (333, 333, 3)
