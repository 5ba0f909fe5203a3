"""The world changes under the window."""

import os
import random
import threading
from dataclasses import replace

import pytest
from pictures import CHELSEA, ON_SKY, edit_of, landscape, pixels_of, saved
from PIL import Image
from PySide6.QtWidgets import QProgressDialog
from user import pause, wait_until

from darkroom import Edit, Photo
from darkroom.edit.sections import Region
from darkroom.engine.exporting.options import ExportOptions
from darkroom.files.sidecars.sidecar import beside, find_sidecar, read_sidecar

ARTIST = 315
pytestmark = pytest.mark.usefixtures("no_weights")


def in_step(*users):
    for user in users * 2:
        user.session.saver.flush()
        user.session.saver.look()
        user.session.saver.flush()


def signed(path, pixels, artist):
    exif = Image.Exif()
    exif[ARTIST] = artist
    Image.fromarray(pixels).save(path, exif=exif)
    return path


def test_a_slider_in_one_window_keeps_a_region_from_another(launch, photo):
    first, second = launch(photo), launch(photo)
    first.paint(ON_SKY)
    second.session.editor.set("Exposure", "light.exposure", 1)
    in_step(first, second)
    assert first.edit == second.edit == read_sidecar(photo).edit
    assert (len(first.edit.regions), first.edit.light.exposure) == (1, 1)


def test_a_scripts_change_shows_by_itself_and_is_one_step(user, photo):
    edit_of(light={"exposure": 1, "tint": 0.5}).save(beside(photo))
    wait_until(lambda: user.edit.light.exposure == 1)
    assert "changed elsewhere" in user.notice
    user.click("Undo", user.window.notice)
    in_step(user)
    assert Edit.load(beside(photo)) == Edit()


def test_where_both_changed_one_setting_both_are_kept(user, photo):
    user.session.editor.set("Exposure", "light.exposure", -1)
    edit_of(light={"exposure": 1}).save(beside(photo))
    in_step(user)
    stored = Edit.load(beside(photo))
    assert (stored.light.exposure, stored.snapshots[0].edit.light.exposure) == (-1, 1)
    assert "Snapshots" in user.notice


def test_a_half_written_sidecar_is_waited_out(user, photo):
    beside(photo).write_text('{"light": {"tin')
    user.session.editor.set("Exposure", "light.exposure", -1)
    in_step(user)
    assert beside(photo).name in user.notice
    beside(photo).write_text('{"light": {"tint": 1}}')
    in_step(user)
    assert Edit.load(beside(photo)) == edit_of(light={"tint": 1, "exposure": -1})


def test_a_write_protected_sidecar_is_left_and_the_change_kept_elsewhere(launch, photo):
    Edit().save(beside(photo))
    beside(photo).chmod(0o444)
    user = launch(photo)
    user.session.editor.set("Exposure", "light.exposure", -1)
    in_step(user)
    assert "write-protected" in user.notice
    assert Edit.load(beside(photo)) == Edit()
    assert Edit.load(find_sidecar(photo)).light.exposure == -1


@pytest.mark.parametrize("fate", ["renamed", "folder renamed", "deleted"])
def test_an_open_photo_that_moves_keeps_its_edit_and_its_metadata(launch, tmp_path, fate):
    (tmp_path / "shoot").mkdir()
    photo = now = signed(tmp_path / "shoot" / "a.jpg", landscape(), "Me")
    user = launch(photo)
    user.session.editor.set("Tint", "light.tint", 0.5)
    in_step(user)
    if fate == "renamed":
        now = photo.rename(photo.with_name("b.jpg"))
    elif fate == "deleted":
        photo.unlink()
    else:
        now = photo.parent.rename(tmp_path / "best") / photo.name
    user.session.editor.set("Exposure", "light.exposure", -1)
    in_step(user)
    assert "a.jpg" in user.notice and now.name in user.window.windowTitle()
    assert list(tmp_path.glob("*/*.json")) == [beside(now)]
    assert Edit.load(beside(now)) == edit_of(light={"tint": 0.5, "exposure": -1})
    user.window.exporting.export(user.session.targets, None, ExportOptions())
    user.rest()
    assert Image.open(now.with_stem(f"{now.stem}-darkroom")).getexif()[ARTIST] == "Me"


def test_a_replaced_photo_is_shown_afresh(user, photo):
    saved(photo, pixels_of(CHELSEA))
    wait_until(lambda: user.session.facts and user.session.facts.size == (451, 300))
    assert "changed on disk" in user.notice


def test_a_scripts_photo_keeps_its_own_metadata_and_is_safe_under_its_new_name(tmp_path):
    photo = Photo.open(path := signed(tmp_path / "a.jpg", landscape(), "Me"))
    moved = path.rename(tmp_path / "b.jpg")
    signed(path, pixels_of(CHELSEA), "Another")
    photo.export(None, tmp_path / "out.jpg")
    assert Image.open(tmp_path / "out.jpg").getexif()[ARTIST] == "Me"
    with pytest.raises(Exception, match="never overwritten"):
        photo.export(None, moved, overwrite=True)


@pytest.mark.parametrize("by_a_script", [False, True])
@pytest.mark.long
def test_a_photo_renamed_while_darkroom_was_closed_is_offered_its_edit(launch, photo, by_a_script):
    if by_a_script:
        edit_of(light={"tint": 0.5}).save(beside(photo))
    else:
        (earlier := launch(photo)).session.editor.set("Tint", "light.tint", 0.5)
        earlier.session.close()
    renamed = photo.rename(photo.with_name("dales.png"))
    assert (
        "hills.png" not in launch(saved(photo.with_name("cat.png"), pixels_of(CHELSEA))).notice
        or by_a_script
    )
    user = launch(renamed)
    user.click("Use that edit")
    in_step(user)
    assert user.edit.light.tint == 0.5
    assert list(photo.parent.glob("*.json")) == [beside(renamed)]


def test_quitting_on_a_slow_disk_shows_progress_and_saves_all(user, photo, monkeypatch):
    others = [saved(photo.with_name(f"{number}.png"), landscape(60)) for number in range(3)]
    disk, flush = threading.Semaphore(0), os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (disk.acquire(timeout=60), flush(file)))
    user.session.change_photos("Tint", others, lambda edit: replace(edit, regions=(Region(),)))
    wait_until(lambda: user.session.editor.unsaved)
    user.window.close()
    assert isinstance(user.dialog, QProgressDialog) and "3 edits" in user.dialog.labelText()
    disk.release()
    wait_until(lambda: "2 edits" in user.dialog.labelText())
    disk.release(99)
    wait_until(lambda: not user.window.isVisible())
    assert all(read_sidecar(other).edit.regions for other in others)


def kill(user):
    """Nothing more is written, and nothing is waited for but a write that has begun."""
    session = user.session
    for worker in session.workers.all:
        worker.stop()
    session.workers.sidecars.wait(None)
    session.editor.documents.clear()
    user.window.hide()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.long
def test_no_saved_change_is_lost_whatever_happens(launch, tmp_path, seed):
    """Each change adds a region with a name of its own. Only an undo may take one away."""
    chance = random.Random(seed)
    photos = [saved(tmp_path / f"{number}.png", landscape(60 + 3 * number)) for number in (0, 1)]
    users = [launch(photos[0]), launch(photos[0])]
    kept, undone = [set(), set()], set()

    def names(edit):
        return {region.name for region in edit.regions}

    def sidecars(number):
        return list(tmp_path.glob(f"{number}*.darkroom.json"))

    for step in range(70):
        user, number = chance.choice(users), chance.randrange(2)
        editor, act = user.session.editor, chance.choice("eeeeeuuooprk" if step % 3 else "eeuop")
        if act == "e":
            editor.set("Add", f"regions.{len(user.edit.regions)}", Region(name=f"{step}"))
            editor.set("Tint", "light.tint", chance.uniform(-1, 1), None)
        elif act == "u":
            before = names(user.edit)
            editor.undo()
            undone |= before - names(user.edit)
        elif act == "o" and sidecars(number) in ([], [beside(photos[number])]):
            for one in users:
                one.session.workers.sidecars.wait(None)
            edit = Edit(**vars(read_sidecar(photos[number]).edit))
            edit.set(f"regions.{len(edit.regions)}", {"name": f"{step}"}).save(
                beside(photos[number])
            )
        elif act == "p":
            user.window.opener.open(photos[number])
            wait_until(lambda user=user, photo=photos[number]: user.session.source.path == photo)
        elif act == "r":
            number = int(user.session.source.path.name[0])
            in_step(user)
            photos[number] = photos[number].rename(tmp_path / f"{number}-{step}.png")
            in_step(user)
        elif act == "k":
            kill(user)
            users[users.index(user)] = launch(photos[number])
        if chance.random() < 0.5:
            chance.choice(users).session.saver.save_all()
            pause(chance.choice([0, 5]))
        for number, photo in enumerate(photos):
            on_disk = names(read_sidecar(photo).edit)
            assert kept[number] - undone <= on_disk, f"step {step}: {act}"
            kept[number] |= on_disk
    in_step(*users)
    assert len(kept[0] | kept[1]) > 10
    for user in users:
        assert user.edit == read_sidecar(user.session.source.path).edit
