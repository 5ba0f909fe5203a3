"""Constants were chosen on other photos than these."""

import shutil
import subprocess

import numpy as np
import pytest
from corpus import CORPUS, needs_corpus, thorough
from merges import decibels, difference, registered, shot, stack, views
from negatives import negative_of

from darkroom import Edit, Photo
from darkroom.engine.merging.merge import Merge

pytestmark = [needs_corpus, thorough]
ENFUSE = "--exposure-weight=0", "--saturation-weight=0", "--contrast-weight=1", "--hard-mask"


def photos(side):
    return [
        Photo.open(one).render(size=side) for one in sorted((CORPUS / "photos").iterdir())[3::4]
    ]


def merged(paths, output, kind):
    Photo.merge(paths, output, kind=kind, overwrite=True)
    return Photo.open(output).render()


def test_every_real_set_is_told_for_what_it_is_and_merges_whole(tmp_path):
    for folder in sorted((CORPUS / "merge").iterdir()):
        paths, kind = sorted(folder.iterdir()), folder.name.partition("-")[0]
        assert Merge(paths).survey(lambda done: None).kind == kind, folder.name
        assert Photo.merge(paths, tmp_path / f"{folder.name}.tif", kind=kind, size=600) == ()


def test_views_of_a_known_photo(tmp_path, figure):
    results = (
        (merged(views(one, tmp_path), tmp_path / "a.tif", "panorama"), one) for one in photos(1400)
    )
    apart = [difference(result, registered(result, photo)[0]) for result, photo in results]
    figure(f"CIEDE2000 of {np.mean(apart):.2f}, and {max(apart):.2f} at the most")
    assert max(apart) < 3


@pytest.mark.skipif(not shutil.which("enfuse"), reason="needs Enfuse")
def test_a_stack_of_a_known_photo(tmp_path, figure):
    scores = []
    for photo in photos(900):
        paths, theirs = stack(photo, tmp_path, breathing=0), tmp_path / "enfuse.tif"
        subprocess.run(["enfuse", *ENFUSE, "-o", theirs, *paths], capture_output=True, check=True)
        best = max(decibels(Photo.open(one).render(), photo) for one in paths)
        results = merged(paths, tmp_path / "a.tif", "focus"), Photo.open(theirs).render()
        scores.append([decibels(one, photo) - best for one in results])
    ours, enfuses = np.mean(scores, axis=0)
    figure(f"{ours:.1f} dB nearer than the best frame, and Enfuse {enfuses:.1f}")
    assert ours >= enfuses


def test_negatives_of_known_photos(tmp_path, figure):
    chance, apart = np.random.default_rng(1), []
    for index, path in enumerate(sorted((CORPUS / "everyday").iterdir())[3::4]):
        photo, border = Photo.open(path).render(size=300), 30 * (index % 2)
        gammas = chance.uniform(0.5, 0.7) * chance.uniform((0.8, 1, 1), (1, 1, 1.2))
        toes = 10 ** chance.uniform(-2.4, -1.6) * chance.uniform(0.85, 1.15, 3)
        scan = shot(tmp_path / "a.png", negative_of(photo, gammas=gammas, toes=toes, border=border))
        result = Photo.open(scan).render(Edit().set("negative.enabled", True))
        apart.append(difference(result[border:, border:][: len(photo), : photo.shape[1]], photo))
    figure(f"CIEDE2000 of {np.mean(apart):.1f}; {np.less(apart, 8).sum()} of {len(apart)} within 8")
    assert np.mean(apart) < 8
