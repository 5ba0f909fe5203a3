"""A lens gets its own profile or none, for the frame that was taken, and only once."""

import numpy as np
import pytest
from files.test_carrying import packet
from measures import stops_between
from pictures import edit_of
from PIL import Image

from darkroom import Photo
from darkroom.engine.photo import pipeline_of

CANON, SONY = ("Canon", "Canon EOS 6D"), ("SONY", "ILCE-7M3")
OLYMPUS, NIKON = ("OLYMPUS CORPORATION", "E-M5MarkII"), ("NIKON CORPORATION", "NIKON D750")
ZOOM = CANON, "EF24-105mm f/4L IS USM", 24


@pytest.fixture
def taken(tmp_path):
    def taken(body, lens, focal_length, says="", more=None):
        exif = Image.Exif()
        exif[271], exif[272] = body
        exif[34665] = {42036: lens, 37386: float(focal_length), 33437: 4.0, **(more or {})}
        xmp = packet(f'xmlns:aux="http://ns.adobe.com/exif/1.0/aux/" {says}')
        Image.new("RGB", (300, 200), (70,) * 3).save(tmp_path / "a.jpg", exif=exif, xmp=xmp)
        return Photo.open(tmp_path / "a.jpg")

    return taken


def corner_stops(photo):
    return stops_between(photo.render(), photo.render(edit_of(lens={"enabled": True})))[0, 0]


@pytest.mark.parametrize(
    ("body", "lens", "focal_length", "found"),
    [
        (("Panasonic", "DMC-GX7"), "LUMIX G VARIO 12-32/F3.5-5.6", 12, "Lumix G Vario 12-32mm"),
        (OLYMPUS, "OLYMPUS M.12-40mm F2.8", 12, "Olympus M.Zuiko Digital ED 12-40mm"),
        (OLYMPUS, "OLYMPUS M.14-42mm F3.5-5.6 II R", 14, "14-42mm f/3.5-5.6 II R"),
        (CANON, "35mm F1.4 DG HSM | Art 012", 35, "Sigma 35mm f/1.4 DG HSM"),
        (CANON, "24-105mm F4 DG OS HSM | Art 013", 24, "Sigma 24-105mm"),
        (CANON, "EF50mm f/1.8 II", 50, "Canon EF 50mm f/1.8 MkII"),
        (CANON, "EF70-200mm f/2.8L USM", 70, "Canon EF 70-200mm f/2.8L USM"),
        (SONY, "FE 24-70mm F2.8 GM", 24, "FE 24-70mm f/2.8 GM"),
        (("FUJIFILM", "X-T2"), "XF18-55mmF2.8-4 R LM OIS", 18, "18-55"),
        (("FUJIFILM", "X100S"), "", 23, "X100"),
        (NIKON, "24.0-120.0 mm f/4.0", 24, "24-120mm f/4G"),
        (CANON, "35mm", 35, None),
        (NIKON, "35.0 mm f/1.4", 35, None),
        (CANON, "24-70mm", 24, None),
        (CANON, "EF70-200mm f/2.8L IS III USM", 70, None),
        (CANON, "Acme 50mm f/1.4", 50, None),
    ],
)
def test_a_lens_gets_its_own_profile_or_none(taken, body, lens, focal_length, found):
    optics = pipeline_of(taken(body, lens, focal_length)).picture.optics
    assert found in optics.name if found else optics is None


@pytest.mark.parametrize("tag", ["IsMergedPanorama", "VignetteCorrectionAlreadyApplied"])
def test_a_correction_that_a_file_has_had_is_not_made_again(taken, tag):
    assert corner_stops(taken(*ZOOM)) > 1
    photo = taken(*ZOOM, says=f'aux:{tag}="True"')
    assert abs(corner_stops(photo)) < 0.02
    assert (pipeline_of(photo).picture.optics is None) == (tag == "IsMergedPanorama")


def test_a_crop_mode_frame_gets_the_middle_of_the_profile(taken):
    whole = taken(*ZOOM, more={41989: 24})
    shading = pipeline_of(whole).picture.optics.shading[1]
    middle = pipeline_of(taken(*ZOOM, more={41989: 36})).picture.optics.shading[1]
    edge = round((len(shading) - 1) / 6)
    assert middle[0, 0] == pytest.approx(shading[edge, edge], abs=0.05)
    assert np.ptp(middle) < 0.5 * np.ptp(shading)
