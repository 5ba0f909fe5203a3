"""Exports keep what is still true of the photo, as exiftool reads it."""

import struct
import subprocess
from dataclasses import astuple

import pytest
from corpus import CORPUS, needs_corpus
from files.samples import (
    EVERY_FORMAT,
    SCENE_8,
    by_pillow,
    exif_block,
    exiftool,
    needs_exiftool,
    png_with,
)

from darkroom.files.decode import read_picture
from darkroom.files.encode import write_image
from darkroom.files.formats import FORMATS
from darkroom.files.metadata import ifd
from darkroom.files.metadata.exiv.camera import read_camera
from darkroom.files.origin import Origin
from darkroom.files.sensor.facts import Camera

WITH_METADATA = [format for format in FORMATS.values() if format.name != "exr"]
KEPT = {
    "IFD0:Make": "NIKON CORPORATION",
    "IFD0:Model": "NIKON D90",
    "IFD0:Artist": "Åsa",
    "ExifIFD:ExposureTime": 0.004,
    "ExifIFD:FNumber": 5.6,
    "ExifIFD:ISO": 400,
    "ExifIFD:LensModel": "50mm f/1.8",
    "XMP-dc:Title": "Пирс",
    "XMP-xmp:Rating": 4,
}
POSITION = {"GPS:GPSLatitude": 59.5, "XMP-exif:GPSLongitude": 18.25}
IPTC = {"IPTC:Keywords": ["pier", "dusk"], "IPTC:Caption-Abstract": "A pier"}
STALE = {
    "IFD0:Orientation": 6,
    "XMP-tiff:Orientation": 6,
    "XMP-exif:ExifImageWidth": 96,
    "ExifIFD:ColorSpace": 65535,
    "InteropIFD:InteropIndex": "R03",
    "XMP-photoshop:ICCProfileName": "Adobe RGB (1998)",
    "XMP-crs:Exposure2012": 2,
}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "пирс.jpg"
    path.write_bytes(EVERY_FORMAT["jpeg"]())
    assignments = [
        f"-{tag}={item}"
        for tag, value in (KEPT | POSITION | IPTC | STALE).items()
        for item in (value if isinstance(value, list) else [value])
    ]
    command = ["exiftool", "-n", *assignments, f"-ThumbnailImage<={path}", path]
    subprocess.run(command, capture_output=True, check=True)
    return path


def exported(source, folder, formats=WITH_METADATA, **options):
    paths = [folder / (source.stem + format.extensions[0]) for format in formats]
    for path, format in zip(paths, formats, strict=True):
        assert not write_image(
            path, SCENE_8[:30, :40], format, metadata_from=Origin.of(source), **options
        )
    return paths


def xmp_packet(properties):
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" '
        f'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/">{properties}'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    ).encode()


@needs_exiftool
def test_every_format_keeps_the_metadata_and_corrects_it(source, tmp_path):
    paths = exported(source, tmp_path)
    for path, tags in zip(paths, exiftool(*paths), strict=True):
        assert (KEPT | POSITION).items() <= tags.items(), path
        assert tags.get("IPTC:Keywords", tags.get("XMP-dc:Subject")) == ["pier", "dusk"]
        assert tags.get("IPTC:Caption-Abstract", tags.get("XMP-dc:Description")) == "A pier"
        assert tags.get("IFD0:Orientation", 1) == tags["XMP-tiff:Orientation"] == 1
        assert tags["ExifIFD:ExifImageWidth"] == tags["XMP-exif:ExifImageWidth"] == 40
        assert not STALE.items() & {(name, tags.get(name)) for name in STALE}
        assert not [name for name in tags if "Thumbnail" in name or "Warning" in name]
        assert read_picture(path).size == (40, 30)


@needs_exiftool
def test_an_export_can_be_the_source_of_another(source, tmp_path):
    again = []
    for first in exported(source, tmp_path):
        again.append(first.with_name(first.name + ".jpg"))
        write_image(again[-1], SCENE_8, FORMATS["jpeg"], metadata_from=Origin.of(first))
    assert all(KEPT.items() <= tags.items() for tags in exiftool(*again))


@needs_exiftool
def test_stripping_gps_clears_xmp_too(source, tmp_path):
    for tags in exiftool(*exported(source, tmp_path, strip_gps=True)):
        assert KEPT.items() <= tags.items()
        assert not [name for name in tags if "GPS" in name]


@needs_exiftool
def test_the_camera_is_read(source):
    assert astuple(read_camera(source))[:5] == ("NIKON D90", "50mm f/1.8", 0.004, 5.6, 400)


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_absent_metadata_is_no_fault(format, saved, tmp_path, capfd):
    path = saved(EVERY_FORMAT[format](), "bare.dat")
    assert read_camera(path) == read_camera(tmp_path / "gone") == Camera()
    exported(path, tmp_path, [FORMATS["jpeg"]])
    assert capfd.readouterr() == ("", "")


def test_an_unknown_maker_note_keeps_its_bytes_and_its_place(saved, tmp_path):
    note = b"its offsets count from the start of the block"
    exif = exif_block(orientation=6, photo={37500: note})
    path = saved(by_pillow(SCENE_8, "JPEG", exif=exif), "noted.dat")
    for export in exported(path, tmp_path):
        data = export.read_bytes()
        block = data[data.index(exif[6:10]) :]
        photo = ifd.parse(block).folder(ifd.EXIF_FOLDER)
        assert photo.maker_note_at == block.index(note) == exif[6:].index(note)


def test_repeated_xmp_is_mended_and_a_gain_map_is_not_claimed(saved, tmp_path):
    xmp = xmp_packet("<xmp:Label>Keep</xmp:Label>" * 2 + "<hdrgm:Version>1.0</hdrgm:Version>")
    path = saved(by_pillow(SCENE_8, "JPEG", xmp=xmp), "twice.dat")
    data = exported(path, tmp_path, [FORMATS["jpeg"]])[0].read_bytes()
    assert b"Keep" in data and b"hdrgm" not in data


def test_xmp_too_large_for_a_jpeg_loses_only_its_largest_part(saved, tmp_path):
    xmp = xmp_packet(f"<xmp:Label>Keep</xmp:Label><xmp:Nickname>{'x' * 70_000}</xmp:Nickname>")
    path = saved(png_with(SCENE_8, iTXt=b"XML:com.adobe.xmp\0\0\0\0\0" + xmp))
    (warning,) = write_image(
        tmp_path / "out", SCENE_8, FORMATS["jpeg"], metadata_from=Origin.of(path)
    )
    assert "Nickname" in warning and b"Keep" in (tmp_path / "out").read_bytes()


def test_damaged_metadata_gives_a_warning_and_the_export(saved, tmp_path, capfd):
    for number, damage in enumerate(
        [{"xmp": b"<x:xmpmeta <broken"}, {"exif": b"Exif\0\0XX" + struct.pack(">HI", 42, 8)}]
    ):
        path = saved(by_pillow(SCENE_8, "JPEG", **damage))
        assert read_picture(path).size == (96, 64)
        output = tmp_path / f"{number}.jpg"
        assert write_image(output, SCENE_8, FORMATS["jpeg"], metadata_from=Origin.of(path))
    assert capfd.readouterr() == ("", "")


@needs_corpus
@needs_exiftool
@pytest.mark.parametrize(
    "name",
    [
        "photos/red-sunset-clouds.jpg",
        "formats/jpeg-gps-makernote.jpg",
        "formats/stereo-pair.mpo",
        "formats/heic-iphone.heic",
    ],
)
def test_real_maker_notes_survive(name, tmp_path):
    original, *exports = exiftool(
        "-MakerNotes:all", CORPUS / name, *exported(CORPUS / name, tmp_path)
    )
    del original["SourceFile"]
    assert original and all(original.items() <= tags.items() for tags in exports)
