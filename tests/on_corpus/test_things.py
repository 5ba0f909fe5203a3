"""Constants were chosen on the even photos of corpus/select. These figures are from the odd."""

import json

import cv2
import numpy as np
import pytest
from corpus import CORPUS, corpus_photo, needs_corpus, thorough
from measures import lightness, part, stops_between
from pictures import edit_of, thing

from darkroom import Photo

pytestmark = [needs_corpus, pytest.mark.usefixtures("vision")]


def overlaps(folder, ways):
    """The mean IoU of each way of making a region from a case."""
    cases = json.loads((CORPUS / "select" / "strokes.json").read_bytes())
    found = []
    for case in [one for one in cases if one["photo"].startswith(folder)][1::2]:
        photo = Photo.open(CORPUS / "select" / case["photo"])
        truth = cv2.imread(str(CORPUS / "select" / case["mask"]), cv2.IMREAD_GRAYSCALE)
        scored = truth != 128 if folder == "objects" else truth >= 0
        masks = [photo.mask(edit_of(regions=[way(case)]), 0)[scored] > 0.5 for way in ways]
        wanted = truth[scored] > 127
        found.append([(mask & wanted).sum() / (mask | wanted).sum() for mask in masks])
    return np.array(found)


def one_stroke(case):
    return {"strokes": [thing(*case["on"][0])]}


def one_click(case):
    points = np.array(case["on"][0])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    return {"strokes": [thing([np.interp(along[-1] / 2, along, axis) for axis in points.T])]}


def with_not_this(case):
    return {"strokes": [thing(*case["on"][0]), *(thing(*off, exclude=True) for off in case["off"])]}


@thorough
def test_objects(figure):
    found = overlaps(
        "objects", [one_stroke, one_click, with_not_this, lambda _: {"select": "subject"}]
    )
    stroke, click, corrected, subject = found.mean(axis=0)
    figure(
        f"stroke {stroke:.3f} ({np.mean(found[:, 0] >= 0.8):.0%} reach 0.8), click {click:.3f}, "
        f"with not this {corrected:.3f}, Subject {subject:.3f}"
    )
    assert stroke >= 0.78 and click >= 0.75 and corrected >= 0.82


@thorough
def test_skies(figure):
    stroke, button = overlaps("skies", [one_stroke, lambda _: {"select": "sky"}]).mean(axis=0)
    figure(f"stroke {stroke:.3f}, Sky {button:.3f}")
    assert min(stroke, button) >= 0.95


def darkened(name, *points):
    photo, edit = (
        corpus_photo(name),
        edit_of(regions=[{"strokes": [thing(*points)], "exposure": -2}]),
    )
    return photo.render(size=2000), photo.render(edit, size=2000)


@pytest.mark.parametrize(
    ("name", "stroke", "taken", "left"),
    [
        ("hazy-city", [(0.1, 0.05), (0.6, 0.04)], (0, 0, 1, 0.05), (0.652, 0.11, 0.68, 0.28)),
        ("tower-bridge", [(0.8, 0.1), (0.88, 0.4)], (0.75, 0, 1, 0.5), (0.39, 0.11, 0.5, 0.2)),
        ("fair-face", [(0.1, 0.2), (0.12, 0.5)], (0, 0, 0.25, 0.7), (0.2, 0.88, 0.8, 1)),
    ],
)
def test_what_stands_against_a_backdrop_keeps_its_light(name, stroke, taken, left, figure):
    stops = stops_between(*darkened(name, *stroke))
    figure(f"{part(stops, taken).mean():.2f} stops, and {part(stops, left).mean():.2f} in front")
    assert part(stops, taken).mean() < -1.9
    assert part(stops, left).mean() > -0.15


def test_the_sky_inside_trees_darkens_with_the_rest(figure):
    before, after = (
        part(one, (0.12, 0.53, 0.3, 0.72))
        for one in darkened("pixel-ultra", (0.3, 0.2), (0.7, 0.2))
    )
    stops, tone = stops_between(before, after), lightness(before)
    figure(f"gaps {stops[tone > 55].mean():.2f} stops, leaves {stops[tone < 15].mean():.2f}")
    assert stops[tone > 55].mean() < -1.7
    assert stops[tone < 15].mean() > -0.3
