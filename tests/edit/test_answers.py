"""An edit is saved with the answers of its own photo."""

import copy
import pickle
import shutil

import pytest
from pictures import ASTRONAUT, CHELSEA, edit_of

from darkroom import Edit, Photo

pytestmark = pytest.mark.long
SUBJECT = {"regions": [{"select": "subject", "exposure": 1}]}


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("photos")
    return [Photo.open(shutil.copy(one, folder)) for one in (ASTRONAUT, CHELSEA)]


def found(edit, path):
    edit.save(path)
    return Edit.load(path).regions[0].found


@pytest.fixture
def right(vision, photos, tmp_path):
    answers = []
    for photo in photos:
        photo.render(edit := edit_of(**SUBJECT), 50)
        answers.append(found(edit, tmp_path / "alone.json"))
    assert all(answers) and answers[0] != answers[1]
    return answers


def test_equal_edits_keep_their_own_photos_answers(photos, right, tmp_path):
    edits = [edit_of(**SUBJECT) for _ in photos]
    for photo, edit in zip(photos, edits, strict=True):
        photo.render(edit, 50)
    assert [found(one.set("light.exposure", 1), tmp_path / "a.json") for one in edits] == right
    assert found(edit_of(**SUBJECT), tmp_path / "unused.json") is None
    assert pickle.loads(pickle.dumps(edits[0])) == copy.deepcopy(edits[0]) == edits[1]


def test_a_right_file_stays_right(photos, right, tmp_path):
    photos[0].render(edit := edit_of(**SUBJECT), 50)
    edit.save(path := tmp_path / "a.json")
    photos[1].render(loaded := Edit.load(path), 50)
    assert found(Edit.load(path).set("light.exposure", 1), path) == right[0]
    assert found(loaded, path) == right[0]
    assert found(loaded, tmp_path / "b.json") == right[1]


def test_one_edit_gives_each_sidecar_its_own_photos_answers(photos, right):
    edit = edit_of(**SUBJECT)
    for photo in photos:
        photo.render(edit, 50)
    assert [found(edit, f"{photo.path}.darkroom.json") for photo in photos] == right
