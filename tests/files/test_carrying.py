"""What a file says besides its pixels reaches the export, and is still true there."""

import json
import shutil
import subprocess

import numpy as np
import pytest
import tifffile
from measures import levels_apart, lightness
from pictures import CHELSEA, edit_of, landscape, pixels_of, region, saved
from PIL import Image

from darkroom import Photo
from darkroom.cli.commands import run

needs_exiftool = pytest.mark.skipif(not shutil.which("exiftool"), reason="needs exiftool")
NAMESPACES = {
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "crs": "http://ns.adobe.com/camera-raw-settings/1.0/",
    "GPano": "http://ns.google.com/photos/1.0/panorama/",
}
SPHERE = (
    'GPano:ProjectionType="equirectangular" GPano:FullPanoWidthPixels="4800" '
    'GPano:FullPanoHeightPixels="2400" GPano:CroppedAreaImageWidthPixels="4800" '
    'GPano:CroppedAreaImageHeightPixels="2400" GPano:CroppedAreaLeftPixels="0" '
    'GPano:CroppedAreaTopPixels="0"'
)


def packet(attributes, elements=""):
    declared = " ".join(f'xmlns:{name}="{address}"' for name, address in NAMESPACES.items())
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description rdf:about="" {declared} {attributes}>{elements}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    ).encode()


def tags_of(path):
    return json.loads(subprocess.check_output(["exiftool", "-j", "-n", "-a", "-G0", path]))[0]


@pytest.mark.parametrize("strip", [False, True])
@pytest.mark.parametrize("target", ["jpg", "png", "tif"])
@pytest.mark.parametrize("source", ["jpg", "png", "tif", "bmp"])
def test_a_scan_keeps_its_resolution(tmp_path, source, target, strip):
    Image.fromarray(landscape(30)).save(scan := tmp_path / f"scan.{source}", dpi=(600, 300))
    Photo.open(scan).export(None, out := tmp_path / f"out.{target}", strip_metadata=strip)
    with Image.open(out) as image:
        exif = image.getexif()
        stated = (exif[282], exif[283]) if 282 in exif else image.info["dpi"]
    assert [round(float(dpi)) for dpi in stated] == [600, 300]


@needs_exiftool
@pytest.mark.parametrize("target", ["webp", "avif", "jxl"])
def test_formats_with_no_field_for_the_resolution_keep_it_in_exif(tmp_path, target):
    Image.fromarray(landscape(30)).save(tmp_path / "scan.png", dpi=(600, 300))
    Photo.open(tmp_path / "scan.png").export(
        edit_of(crop={"turns": 1}), out := tmp_path / f"a.{target}"
    )
    assert tags_of(out)["EXIF:YResolution"] == 600
    Photo.open(out).export(None, tmp_path / "back.png")
    assert round(Image.open(tmp_path / "back.png").info["dpi"][1]) == 600


@pytest.mark.parametrize("declared", [True, False])
def test_a_scanners_infrared_is_not_alpha(tmp_path, declared):
    pixels, path = np.full((8, 8, 4), (60, 40, 30, 180), np.uint8), tmp_path / "scan.tif"
    tifffile.imwrite(path, pixels, photometric="rgb", extrasamples=["unspecified"])
    if not declared:
        path.write_bytes(path.read_bytes().replace(b"\x52\x01\x03\x00", b"\xe8\xfd\x03\x00"))
    assert (Photo.open(path).render() == (60, 40, 30)).all()


@needs_exiftool
@pytest.mark.parametrize("name", ["photo.xmp", "photo.jpg.xmp", "photo.XMP"])
def test_an_xmp_sidecar_goes_over_what_is_embedded(tmp_path, name):
    photo = saved(tmp_path / "photo.jpg", landscape(30))
    old = "-Rating=1 -Subject=old -Keywords=old -ImageDescription=old -Artist=Me -GPSLatitude=9"
    subprocess.run(["exiftool", "-q", *old.split(), photo], check=True)
    (tmp_path / name).write_bytes(
        packet(
            'xmp:Rating="4" photoshop:City="Århus" crs:Exposure2012="1" '
            'exif:GPSLatitude="56,9.3N" exif:GPSLongitude="10,12,36W"',
            "<dc:subject><rdf:Bag><rdf:li>sea</rdf:li><rdf:li>sky</rdf:li></rdf:Bag></dc:subject>"
            '<dc:description><rdf:Alt><rdf:li xml:lang="x-default">Dusk</rdf:li></rdf:Alt>'
            "</dc:description>",
        )
    )
    assert not Photo.open(photo).export(None, tmp_path / "out.jpg")
    tags = tags_of(tmp_path / "out.jpg")
    wanted = {
        "XMP:Rating": 4, "XMP:Subject": ["sea", "sky"], "XMP:Description": "Dusk",
        "XMP:City": "Århus", "EXIF:ImageDescription": "Dusk", "EXIF:Artist": "Me",
        "EXIF:GPSLatitude": 56.155, "EXIF:GPSLongitude": 10.21, "EXIF:GPSLongitudeRef": "W",
    }  # fmt: skip
    assert {name: tags.get(name) for name in wanted} == wanted
    assert "old" not in tags.values() and "XMP:Exposure2012" not in tags
    Photo.open(photo).export(None, tmp_path / "private.jpg", strip_gps=True)
    assert not [name for name in tags_of(tmp_path / "private.jpg") if "GPS" in name]


def test_a_damaged_xmp_sidecar_is_a_warning(tmp_path):
    photo = saved(tmp_path / "photo.png", landscape(30))
    (tmp_path / "photo.xmp").write_text("<x:xmpmeta")
    (warning,) = Photo.open(photo).export(None, tmp_path / "out.jpg")
    assert warning.startswith("photo.xmp is damaged")


@pytest.fixture
def sphere(tmp_path):
    """A tower parts the sky, which runs on round the back."""
    half = landscape(360)[:, :240]
    pixels = np.hstack([half, half[:, ::-1]])
    pixels[:, 200:260] = 40
    Image.fromarray(pixels).save(tmp_path / "sphere.jpg", quality=98, xmp=packet(SPHERE))
    return Photo.open(tmp_path / "sphere.jpg")


@needs_exiftool
def test_a_panoramas_tags_follow_its_crop_and_size(sphere, tmp_path):
    sphere.export(edit_of(crop={"left": 0.5, "top": 0.25}), tmp_path / "a.jpg", size=120)
    tags = {name[4:]: value for name, value in tags_of(tmp_path / "a.jpg").items()}
    sizes = "FullPanoWidth FullPanoHeight CroppedAreaImageWidth CroppedAreaImageHeight"
    names = [*sizes.split(), "CroppedAreaLeft", "CroppedAreaTop"]
    assert [tags[f"{name}Pixels"] for name in names] == [240, 120, 120, 90, 120, 30]
    sphere.export(edit_of(crop={"angle": 3}), tmp_path / "tilted.jpg")
    assert "XMP:ProjectionType" not in tags_of(tmp_path / "tilted.jpg")


@pytest.mark.parametrize("brush", ["basic", "linear"])
def test_an_edit_leaves_no_seam_where_a_spheres_ends_meet(sphere, brush):
    strokes = [{"brush": brush, "points": [[0.1, 0.15], [0.3, 0.15]]}]
    light = lightness(sphere.render(edit_of(regions=[{"strokes": strokes, "exposure": -1.5}])))
    assert lightness(sphere.render())[30, 40] - light[30, 40] > 15
    assert np.percentile(abs(light[:, 0] - light[:, -1]), 95) < 1.5


def test_a_stroke_runs_on_round_a_sphere(sphere):
    mask = sphere.mask(edit_of(regions=[region([[0.1, 0.15], [0.3, 0.15]])]), 0)
    assert mask[20:60, 300:].min() > 0.9


def test_colour_under_alpha_0_changes_nothing(tmp_path):
    results, pixels = [], np.dstack([pixels_of(CHELSEA), np.full((300, 451), 255, np.uint8)])
    for hidden in (0, 255):
        pixels[:, 250:] = hidden, 255 - hidden, hidden, 0
        cutout = saved(tmp_path / f"{hidden}.png", pixels)
        as_photo = Photo.open(cutout).render(edit_of(look={"model": "deep-landscape"}))
        as_model = Photo.open(CHELSEA).render(edit_of(look={"model": cutout}))
        results.append(np.hstack([as_photo, as_model]))
    assert levels_apart(*results) == 0


def with_face(x, y):
    return (
        '<m:Regions xmlns:m="http://www.metadataworkinggroup.com/schemas/regions/" '
        'xmlns:a="http://ns.adobe.com/xmp/sType/Area#" rdf:parseType="Resource">'
        '<m:AppliedToDimensions xmlns:d="http://ns.adobe.com/xap/1.0/sType/Dimensions#" '
        'd:w="300" d:h="200" d:unit="pixel"/><m:RegionList><rdf:Bag><rdf:li>'
        f'<rdf:Description m:Name="Red"><m:Area a:x="{x}" a:y="{y}" a:w="0.1" a:h="0.2"/>'
        "</rdf:Description></rdf:li></rdf:Bag></m:RegionList></m:Regions>"
        '<p:RegionInfo xmlns:p="http://ns.microsoft.com/photo/1.2/" rdf:parseType="Resource" '
        'xmlns:i="http://ns.microsoft.com/photo/1.2/t/RegionInfo#"><i:Regions><rdf:Bag>'
        '<rdf:li xmlns:r="http://ns.microsoft.com/photo/1.2/t/Region#" r:PersonDisplayName="Red" '
        f'r:Rectangle="{x - 0.05}, {y - 0.1}, 0.1, 0.2"/></rdf:Bag></i:Regions></p:RegionInfo>'
    )


@needs_exiftool
@pytest.mark.parametrize(
    ("orientation", "crop", "options"),
    [
        (1, {"left": 0.5}, {}),
        (1, {"right": 0.5}, {}),
        (1, {"right": 0.76}, {"size": 150}),
        (1, {"flip": True, "turns": 1}, {"border": 10}),
        (1, {"vertical": 0.3, "angle": 2}, {}),
        *((turn, {"top": 0.1}, {}) for turn in range(2, 9)),
    ],
)
def test_a_marked_face_follows_the_picture_or_goes(tmp_path, orientation, crop, options):
    pixels, exif = np.full((200, 300, 3), 99, np.uint8), Image.Exif()
    pixels[40:80, 210:240], exif[274] = (255, 0, 0), orientation
    xmp = packet("", with_face(0.75, 0.3))
    Image.fromarray(pixels).save(tmp_path / "a.jpg", exif=exif, xmp=xmp, quality=100, subsampling=0)
    out = tmp_path / "out.jpg"
    assert not Photo.open(tmp_path / "a.jpg").export(edit_of(crop=crop), out, **options)
    result, tags = pixels_of(out).astype(int), tags_of(out)
    rows, columns = np.nonzero(result[..., 0] - result[..., 1] > 120)
    if not rows.size:
        assert not [name for name in tags if "Region" in name]
        return
    size = result.shape[1::-1]
    low, high = np.divide([[columns.min(), rows.min()], [columns.max() + 1, rows.max() + 1]], size)
    area = [tags[f"XMP:RegionArea{name}"] for name in "XYWH"]
    assert area == pytest.approx([*(low + high) / 2, *(high - low)], abs=0.02)
    rectangle = [*map(float, tags["XMP:RegionRectangle"].split(","))]
    assert rectangle == pytest.approx([*low, *(high - low)], abs=0.02)
    assert tuple(tags[f"XMP:RegionAppliedToDimensions{name}"] for name in "WH") == size


@needs_exiftool
@pytest.mark.parametrize("key", ["exif:DateTimeOriginal", "photoshop:DateCreated"])
def test_a_corrected_time_and_lens_hold_in_the_name_and_in_every_block(tmp_path, key, capsys):
    photo, wrong = saved(tmp_path / "a.jpg", landscape(60)), "2001:01:01 01:01:01"
    tags = [f"-{name}={wrong}" for name in ("EXIF:DateTimeOriginal", "XMP:DateTimeOriginal")]
    tags += ["-XMP:DateCreated=" + wrong, "-IPTC:DateCreated=2001:01:01", "-LensModel=----"]
    subprocess.run(["exiftool", "-q", *tags, "-IPTC:TimeCreated=01:01:01", photo], check=True)
    lens = 'xmlns:aux="http://ns.adobe.com/exif/1.0/aux/" aux:Lens="Helios 58mm"'
    photo.with_suffix(".xmp").write_bytes(packet(f'{key}="2026-07-14T10:30:05+02:00" {lens}'))
    assert run(["export", str(photo), "--name", "{date}"], None) == 0
    written = tags_of(tmp_path / "2026-07-14.jpg")
    assert "2001" not in str(written) and "01:01:01" not in str(written)
    assert written["EXIF:DateTimeOriginal"] == "2026:07:14 10:30:05"
    assert (written["IPTC:DateCreated"], written["EXIF:LensModel"]) == ("2026:07:14", "Helios 58mm")
    assert run(["info", str(photo)], None) == 0 and "Helios" in capsys.readouterr().out
