"""Whatever goes wrong, the user is told, and nothing is lost."""

import threading

import pytest
from measures import levels_apart
from pictures import ON_SKY, edit_of
from PySide6.QtCore import Qt
from user import pause, wait_until

from darkroom import Edit, Photo
from darkroom.engine.exporting import export
from darkroom.engine.exporting.options import ExportOptions
from darkroom.engine.rendering import pipeline
from darkroom.files.color.profiles import icc_profile
from darkroom.files.sidecars.sidecar import beside

pytestmark = pytest.mark.usefixtures("no_weights")


@pytest.mark.parametrize("content", [None, b"", b"not a photo"])
def test_a_bad_file_gets_one_plain_line(launch, tmp_path, content):
    path = tmp_path / "<img src=x>.jpg"
    if content is not None:
        path.write_bytes(content)
    user = launch(path)
    assert user.notice.startswith("<img src=x>.jpg: ")
    assert "\n" not in user.notice
    assert user.window.notice.label.textFormat() == Qt.TextFormat.PlainText


@pytest.mark.parametrize("text", ['{"light": ', '{"version": 99}'])
def test_a_damaged_or_newer_sidecar_is_reported_and_kept(launch, photo, text):
    beside(photo).write_text(text)
    user = launch(photo)
    user.paint(ON_SKY)
    user.session.saver.flush()
    assert beside(photo).name in user.notice
    assert beside(photo).read_text() == text
    user.click("Set it aside")
    user.rest()
    assert len(Edit.load(beside(photo)).regions) == 1
    assert [path.read_text() for path in photo.parent.glob("*.kept-1.json")] == [text]


def test_a_failure_in_a_worker_leaves_the_window_usable(user, monkeypatch):
    user.session.notices.dismiss()
    with monkeypatch.context() as patch:
        patch.setattr(Photo, "render", lambda *arguments, **named: 1 / 0)
        user.session.editor.set("Exposure", "light.exposure", -1)
        wait_until(lambda: user.notice)
    assert "your edit is safe" in user.notice
    user.slide("light.contrast", 0.8)
    assert user.edit.light.exposure == -1


@pytest.mark.long
def test_the_interface_thread_never_fits_or_renders(user, monkeypatch):
    threads, plan = set(), pipeline.Pipeline.plan

    def watched(*arguments, **named):
        threads.add(threading.current_thread())
        return plan(*arguments, **named)

    monkeypatch.setattr(pipeline.Pipeline, "plan", watched)
    user.paint(ON_SKY)
    user.unfold("Look", "Curve")
    user.window.choosing.sample_model()
    user.rest()
    assert threads
    assert threading.main_thread() not in threads


def test_closing_during_an_export_asks_and_leaves_no_part_of_a_file(user, photo, monkeypatch):
    write, started = export.write_image, threading.Event()

    def endless(*arguments, check, **named):
        def wait_to_be_stopped():
            started.set()
            while not threading.Event().wait(0.01):
                check()

        return write(*arguments, check=wait_to_be_stopped, **named)

    monkeypatch.setattr(export, "write_image", endless)
    user.window.exporting.export([photo], None, ExportOptions())
    wait_until(started.is_set)
    user.press("Ctrl+Q")
    user.click("Keep working", user.dialog)
    assert user.window.isVisible()
    user.window.close()
    user.click("Stop it and quit", user.dialog)
    pause()
    assert not user.window.isVisible()
    assert list(photo.parent.iterdir()) == [photo]


def test_an_export_asks_before_it_replaces_a_file(user, photo):
    earlier = photo.with_name("hills-darkroom.jpg")
    earlier.write_text("earlier")
    user.window.exporting.export([photo], None, ExportOptions())
    user.click("Keep both", user.dialog)
    user.rest()
    assert earlier.read_text() == "earlier"
    assert Photo.open(photo.with_name("hills-darkroom-2.jpg")).size == (480, 320)


def test_the_canvas_goes_through_a_chosen_monitor_profile(user, tmp_path):
    profile, before = tmp_path / "wide.icc", user.sees()
    profile.write_text("no profile")
    user.window.choosing.use_profile(profile)
    user.rest()
    assert "wide.icc" in user.notice
    profile.write_bytes(icc_profile("adobe-rgb"))
    user.window.choosing.use_profile(profile)
    user.rest()
    assert 5 < levels_apart(user.sees(), before) < 40


def test_an_edit_file_dropped_on_the_window_is_applied(user, tmp_path):
    edit_of(light={"exposure": 1}).save(tmp_path / "bright.json")
    user.drop(tmp_path / "bright.json")
    assert user.edit.light.exposure == 1
