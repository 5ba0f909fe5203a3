"""Heavier exports, each as a whole process: a finished edit, a RAW, many regions, a first run."""

import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
from merging import merge, panoramas
from processes import Command, Row, contenders, cost_of, darkroom, in_turns
from subject import Subject, dng_from, enlarged

from darkroom import Edit, Photo

ROUNDS = 5


def _export(subject: Subject, photo: Path, edit: Edit, output: Path) -> Command:
    path = subject.scratch / f"edit-{hash(edit)}.json"
    edit.save(path)
    return [sys.executable, "-m", "darkroom", "export", photo, "--edit", path, "-o", output]


def _against(name: str, ours: Command, title: str, theirs: Command | None, output: Path) -> Row:
    costs = in_turns({"ours": ours} | ({"theirs": theirs} if theirs else {}), output, ROUNDS)
    return name, costs["ours"], title, costs.get("theirs")


def finished(subject: Subject, output: Path) -> Iterator[Row]:
    photo, peer = Photo.open(subject.photo), "darktable, local contrast"
    regions = [{"select": "sky", "exposure": -1}, {"select": "subject", "exposure": 0.5}]
    edit = Edit.from_dict({"regions": regions, "light": {"shadows": 0.4, "highlights": -0.4}})
    photo.render(edit := photo.match(subject.palette, edit), size=64)
    ours = _export(subject, subject.photo, edit, output)
    yield _against(
        "Match, sky, subject, shadows", ours, peer, contenders(subject, output).get(peer), output
    )


def raw(subject: Subject, output: Path) -> Iterator[Row]:
    jpeg = enlarged(subject.photo, 24e6, subject.scratch / "24.jpg")
    plain, faulty = (
        dng_from(jpeg, subject.scratch / f"{n}.dng", with_lens=bool(n)) for n in (0, 1)
    )
    full, folder = subject.full_edit, subject.scratch / "darktable"
    edit = {"look": full["look"], "regions": full["regions"][:1]}
    peer: Command = [
        "darktable-cli",
        plain,
        output,
        "--core",
        "--configdir",
        folder,
        "--cachedir",
        folder,
    ]
    ours = _export(subject, plain, Edit.from_dict(edit), output)
    yield _against(
        "clean DNG: look, region",
        ours,
        "darktable",
        peer if shutil.which("darktable-cli") else None,
        output,
    )
    noisy = dng_from(jpeg, subject.scratch / "noisy.dng", noise=0.006)
    ours = _export(subject, noisy, Edit.from_dict(edit), output)
    theirs = (
        [noisy if one == plain else one for one in peer] if shutil.which("darktable-cli") else None
    )
    yield _against("noisy DNG: look, region, noise", ours, "darktable", theirs, output)
    on, off = (
        _export(subject, faulty, Edit().set("lens.enabled", one), output) for one in (True, False)
    )
    yield _against("DNG: lens corrections", on, "without", off, output)


def noise(subject: Subject, output: Path) -> Iterator[Row]:
    most = Edit.from_dict({"denoise": {"luminance": 1, "color": 1}})
    ours, plain = (_export(subject, subject.photo, one, output) for one in (most, Edit()))
    yield _against("full noise reduction", ours, "none", plain, output)
    code = (
        "import cv2, sys; photo = cv2.imread(sys.argv[1]);"
        "cv2.imwrite(sys.argv[2], cv2.fastNlMeansDenoisingColored(photo))"
    )
    peer: Command = [sys.executable, "-c", code, subject.photo, output]
    yield "OpenCV's non-local means", cost_of(peer, output), "", None


def many(subject: Subject, output: Path) -> Iterator[Row]:
    spots = np.random.default_rng(0).uniform(0.05, 0.95, (200, 2)).round(3).tolist()
    regions = [
        {"exposure": 0.3, "strokes": [{"points": [[x, y], [x + 0.03, y]]}]} for x, y in spots
    ]
    hundred, one, healed, plain = (
        _export(subject, subject.photo, Edit.from_dict(edit), output)
        for edit in (
            {"regions": regions[:100]},
            {"regions": regions[:1]},
            {"heal": {"strokes": [{"points": [spot], "radius": 0.005} for spot in spots]}},
            {},
        )
    )
    yield _against("100 regions", hundred, "one", one, output)
    yield _against("200 healed spots", healed, "none", plain, output)


def things(subject: Subject, output: Path) -> Iterator[Row]:
    photo = enlarged(subject.photo, 2e6, subject.scratch / "2.jpg")
    spots = np.random.default_rng(0).uniform(0.05, 0.95, (100, 2)).round(3).tolist()
    regions = [{"exposure": 0.3, "strokes": [{"brush": "thing", "points": [one]}]} for one in spots]
    command = _export(subject, photo, Edit.from_dict({"regions": regions}), output)
    yield "100 things still to find, on 2 MP", cost_of(command, output), "", None


def removals(subject: Subject, output: Path) -> Iterator[Row]:
    places = [[x, y] for x in (0.1, 0.3, 0.5, 0.7, 0.9) for y in (0.3, 0.75)]
    strokes = [{"brush": "paint", "points": [one], "radius": 0.03} for one in places]
    edit = Edit.from_dict({"remove": {"strokes": strokes}})
    Photo.open(subject.photo).render(edit, size=64)
    ten, plain = (_export(subject, subject.photo, one, output) for one in (edit, Edit()))
    yield _against("ten saved removals", ten, "none", plain, output)


def scene(subject: Subject, output: Path) -> Iterator[Row]:
    photo, peer = Photo.open(subject.photo), "darktable, local contrast"
    photo.render(edit := photo.match("storm", strength="scene"), size=64)
    ours = _export(subject, subject.photo, edit, output)
    yield _against("a saved scene", ours, peer, contenders(subject, output).get(peer), output)


def portrait(subject: Subject, output: Path) -> Iterator[Row]:
    sitter, peer = subject.portrait, "darktable, local contrast"
    sliders = dict.fromkeys(("skin", "blemishes", "shine", "eyes", "teeth"), 0.5)
    edit = Edit.from_dict({"portrait": sliders, "lens_blur": {"amount": 0.5}})
    Photo.open(sitter).render(edit, size=64)
    theirs = contenders(replace(subject, photo=sitter), output).get(peer)
    yield _against(
        "Portrait and lens blur", _export(subject, sitter, edit, output), peer, theirs, output
    )


def first(subject: Subject, output: Path) -> Iterator[Row]:
    """The middle one of three, each against the two exports that follow it."""
    export, pairs = darkroom(subject, subject.photo, output), []
    for turn in range(3):
        command = ["env", f"NUMBA_CACHE_DIR={subject.scratch / f'no kernels {turn}'}", *export]
        fresh, *later = (cost_of(command, output) for _ in range(3))
        pairs.append((fresh, fresh._replace(seconds=mean(one.seconds for one in later))))
    fresh, usual = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
    yield "first export, with no kernels", fresh, "a later one", usual


def huge(subject: Subject, output: Path) -> Iterator[Row]:
    photo = enlarged(subject.photo, 200e6, subject.scratch / "200.jpg")
    for path, depth in ((output.with_suffix(".tif"), "16"), (output.with_suffix(".png"), "8")):
        command = [
            *_export(subject, photo, Edit().set("light.exposure", 0.3), path),
            "--depth",
            depth,
        ]
        yield f"200 MP to {depth}-bit {path.suffix}", cost_of(command, path), "", None
        path.unlink()


LOADS = {
    one.__name__: one
    for one in (
        finished,
        raw,
        noise,
        many,
        things,
        removals,
        scene,
        portrait,
        first,
        huge,
        merge,
        panoramas,
    )
}
