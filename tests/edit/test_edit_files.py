import errno
import json
import shutil
from pathlib import Path

import pytest
from measures import color_difference, levels_apart
from pictures import CAMERA, CHELSEA, COFFEE, edit_of, pixels_of

from darkroom import DarkroomError, Edit, Photo
from darkroom.edit.codec import VERSION
from darkroom.files.sidecars import sidecar

SAVED = Path(__file__).parent / "saved"
BRIGHT = edit_of(light={"exposure": 1})


def within(part, whole):
    if isinstance(part, dict):
        return all(within(value, whole[key]) for key, value in part.items() if key != "version")
    if isinstance(part, list):
        return len(part) == len(whole) and all(map(within, part, whole))
    return part == whole


@pytest.mark.parametrize("version", [*range(1, VERSION + 1), "2-match", "2-key", "2-tools"])
def test_a_file_of_each_format_version_opens_whole_and_looks_as_it_did(version, no_weights):
    path = SAVED / f"version-{version}.json"
    edit = Edit.load(path)
    assert within(json.loads(path.read_bytes()), edit.to_dict())
    result = Photo.open(CHELSEA).render(edit, size=120)
    assert color_difference(result, pixels_of(path.with_suffix(".png"))) < 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_an_edit_file_loads_as_any_editor_saves_it(tmp_path, encoding):
    path = tmp_path / "моя правка 空.json"
    path.write_bytes('{\r\n "regions": [{"name": "ciel é 空"}]\r\n}\r\n'.encode(encoding))
    assert Edit.load(path).regions[0].name == "ciel é 空"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ('{"light": {,}}', "line 1, column 12"),
        ('{"light": {}, "light": {}}', "given twice"),
        ("[" * 100_000, "nested more than"),
        ('{"version": 1' + "0" * 5000 + "}", "too long"),
        ('{"look": {"model": "gone.jpg"}}', "gone.jpg: no such file"),
        ('{"look": {"model": "bad.json"}}', "leads back to itself"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_named_in_one_short_line(tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(DarkroomError, match=rf"^[^\n]*bad\.json: [^\n]*{cause}[^\n]*$") as raised:
        Edit.load(tmp_path / "bad.json")
    assert len(str(raised.value).replace(str(tmp_path), "")) < 150


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(2**33)
    with pytest.raises(DarkroomError, match="at most 32 MiB"):
        Edit.load(tmp_path / "huge.json")


def test_models_are_found_beside_the_edit_file_and_not_needed_once_it_is_saved(tmp_path):
    models = [shutil.copy(model, tmp_path) for model in (CAMERA, COFFEE)]
    path, photo = tmp_path / "edit.json", Photo.open(CHELSEA)
    path.write_text('{"look": {"model": "camera.png"}, "palette": {"model": "coffee.png"}}')
    edit = Edit.load(path)
    edit.save(path)
    for model in models:
        Path(model).unlink()
    assert levels_apart(Photo.open(CHELSEA).render(Edit.load(path)), photo.render(edit)) == 0


@pytest.mark.parametrize(
    "content", [b'{"version": 4}', b'{"light"', Path(CAMERA).read_bytes()[:99]]
)
def test_saving_replaces_nothing_but_an_edit_that_it_can_read(tmp_path, content):
    (tmp_path / "kept").write_bytes(content)
    with pytest.raises(DarkroomError, match="left as it is"):
        BRIGHT.save(tmp_path / "kept")
    assert (tmp_path / "kept").read_bytes() == content


def test_in_a_read_only_folder_the_edit_is_kept_elsewhere_and_found_again(tmp_path, monkeypatch):
    write = sidecar.write_whole

    def refusing(path, *arguments, **named):  # Permissions would not stop root.
        if path.parent == tmp_path:
            raise DarkroomError("read-only") from OSError(errno.EROFS, "read-only")
        write(path, *arguments, **named)

    monkeypatch.setattr(sidecar, "write_whole", refusing)
    where = sidecar.save_sidecar(tmp_path / "photo.jpg", BRIGHT, sidecar.Reading()).reading.path
    assert where.is_relative_to(sidecar.data_folder())
    assert Edit.load(sidecar.find_sidecar(tmp_path / "photo.jpg")) == BRIGHT
    assert sidecar.find_sidecar(tmp_path / "other" / "photo.jpg") is None
