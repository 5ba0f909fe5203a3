"""Constants were chosen on the even photos of each set. These figures are from the odd."""

import numpy as np
import pytest
from corpus import CORPUS, needs_corpus, thorough
from noises import SETTINGS, ahead_of_ahd, ahead_of_non_local_means, noise_reduction, psnr
from pictures import pixels_of

from darkroom import Photo

pytestmark = [needs_corpus, thorough]


@pytest.mark.parametrize(("name", "ending", "least"), [("Nam", ".png", 3.5), ("PolyU", ".jpg", 1)])
def test_real_noise(name, ending, least, figure):
    paths = sorted(one for one in (CORPUS / "noise").iterdir() if ".clean" not in one.name)
    gains = []
    for path in (one for one in paths[1::2] if one.suffix == ending):
        photo, clean = Photo.open(path), pixels_of(path.with_suffix(f".clean{ending}"))
        results = (photo.render(noise_reduction(one)) for one in SETTINGS)
        gains.append([psnr(one, clean) - psnr(pixels_of(path), clean) for one in results])
    best = np.max(gains, axis=1).mean()
    figure(f"{name}, {len(gains)} photos: {best:.2f} dB, by setting {np.mean(gains, 0).round(2)}")
    assert best >= least


def photos():
    for path in sorted((CORPUS / "photos").iterdir())[1::2]:
        yield np.ascontiguousarray(Photo.open(path).render(size=900)[:500, :500])


def test_a_noisy_mosaic(tmp_path, figure):
    ahead = np.mean([ahead_of_non_local_means(one, tmp_path / "a.dng") for one in photos()])
    figure(f"{ahead:.2f} dB ahead of non-local means")
    assert ahead >= 4


def test_the_demosaic(tmp_path, figure):
    ahead = [ahead_of_ahd(one, tmp_path / "a.dng") for one in photos()]
    figure(f"{np.mean(ahead):.2f} dB ahead of AHD, and {min(ahead):.2f} at the least")
    assert np.mean(ahead) >= 1
