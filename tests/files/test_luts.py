import numpy as np
import pytest
from corpus import CORPUS, needs_corpus
from measures import levels_apart
from pictures import COFFEE, edit_of, photo_of, pixels_of, saved
from scipy.interpolate import RegularGridInterpolator

from darkroom import DarkroomError, Edit
from darkroom.cli.commands import run

PIXELS = pixels_of(COFFEE)[::4, ::4]
PHOTO, VALUES = photo_of(PIXELS), PIXELS / 255


def nodes(count):
    return np.indices((count,) * 3)[::-1].reshape(3, -1).T / (count - 1)


def swirl(colors):
    return 0.1 + 0.8 * (0.7 * colors + 0.3 * np.roll(colors, 1, -1) ** 2)


def rows(values):
    return "".join(f"{r:.6f} {g:.6f} {b:.6f}\n" for r, g, b in values)


def applied(path, **settings):
    return PHOTO.render(edit_of(lut={"file": path, **settings}))


STEPS = np.linspace(0, 1, 200)[:, None].repeat(3, axis=1)
CUBES = {
    "3D": (f'TITLE "a # b"\nLUT_3D_SIZE 17\n{rows(swirl(nodes(17)))}', swirl(VALUES)),
    "large": (f"LUT_3D_SIZE 70\n{rows(swirl(nodes(70)))}", swirl(VALUES)),
    "1D": (f"LUT_1D_SIZE 200\n{rows(STEPS ** [1, 2, 3])}", VALUES ** [1, 2, 3]),
    "domain": (
        f"LUT_3D_SIZE 17\nDOMAIN_MIN 0 0 -1\nDOMAIN_MAX 2 1 1\n{rows(swirl(nodes(17)))}",
        swirl((VALUES + np.array([0, 0, 1])) / [2, 1, 2]),
    ),
    "shaper": (
        "LUT_1D_SIZE 200\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_SIZE 17\nLUT_3D_INPUT_RANGE 0 4\n"
        f"{rows(16 * STEPS**2)}{rows(swirl(nodes(17)))}",
        swirl(VALUES**2),
    ),
}


@pytest.mark.parametrize("kind", CUBES)
def test_a_cube_file_does_what_it_says(kind, tmp_path):
    text, expected = CUBES[kind]
    (tmp_path / "a.cube").write_text(text)
    assert levels_apart(applied(tmp_path / "a.cube"), np.round(255 * expected)) <= 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_may_be_saved_by_any_editor(encoding, tmp_path):
    text = f"# © café\n\nlut_3d_size\t2 # two\n{rows(1 - nodes(2))}".replace("\n", "\r\n")
    (tmp_path / "a.CUBE").write_bytes(text.encode(encoding))
    assert levels_apart(applied(tmp_path / "a.CUBE"), 255 - PIXELS) <= 1


def test_a_haldclut_applies_by_its_amount_and_is_not_needed_once_saved(tmp_path):
    hald = saved(tmp_path / "h.png", np.uint8(255 * swirl(nodes(16)) + 0.5).reshape(64, 64, 3))
    (tmp_path / "edit.json").write_text('{"lut": {"file": "h.png", "amount": 0.5}}')
    Edit.load(tmp_path / "edit.json").save(tmp_path / "edit.json")
    photo, out = saved(tmp_path / "a.png", PIXELS), tmp_path / "out.png"
    assert run(["export", str(photo), "--lut", str(hald), "-o", str(out)], None) == 0
    assert levels_apart(pixels_of(out), np.round(255 * swirl(VALUES))) <= 2
    hald.unlink()
    half = PHOTO.render(Edit.load(tmp_path / "edit.json"))
    assert levels_apart(half, np.round(255 * (VALUES + swirl(VALUES)) / 2)) <= 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no LUT_3D_SIZE"),
        ("LUT_3D_SIZE 2\n0 0 0\n", "1 rows of numbers, and its size calls for 8"),
        ("LUT_3D_SIZE 99999\n", "from 2 to 256"),
        ("LUT_3D_SIZE two\n", "line 1: expected 1 after LUT_3D_SIZE"),
        ("LUT_1D_SIZE 2\n0 0 0\n1 nan 1\n", "line 3: expected three numbers"),
        ("LUT_1D_SIZE 2\n0,0 0,0 0,0\n1 1 1\n", "line 2: expected three numbers"),
        ("LUT_1D_SIZE 2\nDOMAIN_MAX 0 1 1\n0 0 0\n1 1 1\n", "domain is empty"),
    ],
)
def test_a_bad_cube_gets_one_line(text, cause, tmp_path):
    (tmp_path / "bad.cube").write_text(text)
    with pytest.raises(DarkroomError, match=rf"^[^\n]*bad\.cube: [^\n]*{cause}[^\n]*$"):
        applied(tmp_path / "bad.cube")


def test_a_photo_a_missing_file_and_a_damaged_table_are_refused():
    with pytest.raises(DarkroomError, match=r"coffee\.png: not a HaldCLUT"):
        applied(COFFEE)
    with pytest.raises(DarkroomError, match=r"gone\.cube: no such file"):
        applied("gone.cube")
    with pytest.raises(DarkroomError, match=r"lut\.measured\.cube is damaged"):
        edit_of(lut={"measured": {"cube": "AAAA"}})


@needs_corpus
@pytest.mark.parametrize(
    "name", ["kodak-portra-160", "presetpro-cinematic", "resolve-logc-video-shaper"]
)
def test_other_programs_luts_agree_with_a_direct_reading(name):
    path, expected = CORPUS / "presets" / f"{name}.cube", VALUES
    table = np.loadtxt(
        [line for line in path.read_text().splitlines() if line[:1] in tuple("-0123456789")]
    )
    if "shaper" in name:
        expected, table = np.interp(VALUES, np.linspace(0, 1, 16), table[:16, 0]), table[16:]
    side = round(len(table) ** (1 / 3))
    cube = RegularGridInterpolator(
        [np.linspace(0, 1, side)] * 3, table.reshape(side, side, side, 3)
    )
    expected = 255 * cube(expected[..., ::-1].clip(0, 1)).clip(0, 1)
    assert np.abs(applied(path) - expected).mean() < 1.5
