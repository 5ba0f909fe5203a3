"""The metadata of an export."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import exiv2

from darkroom.files.metadata import ifd, tags
from darkroom.files.metadata.exiv.embedded import (
    FAILURES,
    LOCK,
    Embedded,
    blank_image,
    copy_of,
    erase,
    lay_over,
    parsed_xmp,
    printable,
    property_of,
)
from darkroom.files.metadata.faces import with_faces_placed
from darkroom.files.metadata.panorama import reframed
from darkroom.files.metadata.xmp import xmp_sidecars
from darkroom.files.writers import Metadata

MAX_EXIF_BYTES, MAX_JPEG_XMP_BYTES = 65_527, 65_502


def metadata_for_export(source: Path, carried: Embedded | None, export: tags.Export) -> Metadata:
    """The source's metadata and its XMP sidecars', less whatever is not true of the export."""
    embedded, warnings = carried or Embedded(blank_image()), list[str]()
    if embedded.is_damaged:
        warnings.append(f"the metadata of {source.name} cannot be read, and was left out")

    def attempt(what: str, build: Callable[[], Any]) -> Any:
        try:
            return build()
        except FAILURES:
            warnings.append(f"{what} is damaged or too large, and was left out")
            return b""

    with LOCK:
        image, name = copy_of(embedded.holder), source.name
        if image.xmpData().empty() and embedded.packet.strip():
            attempt(f"the XMP of {name}", lambda: image.setXmpData(parsed_xmp(embedded.packet)))
        for path in xmp_sidecars(source) if carried else ():
            attempt(path.name, partial(lay_over, image, path))
        _sign(image, "Artist", "Xmp.dc.creator", export.artist)
        _sign(image, "Copyright", "Xmp.dc.rights", export.copyright)
        exif = attempt(f"the EXIF of {name}", lambda: _exif(image, embedded, export, warnings))
        xmp = attempt(f"the XMP of {name}", lambda: _xmp(image, export, warnings))
        iptc = export.holds_iptc and attempt(f"the IPTC of {name}", lambda: _iptc(image, embedded))
    return Metadata(exif, xmp, iptc or b"", tuple(warnings))


def _sign(image: Any, tag: str, key: str, text: str) -> None:
    if text := printable(text):
        erase(image.xmpData(), lambda one: property_of(one) == key)
        erase(image.iptcData(), lambda one: tags.IPTC_AS_XMP.get(one.rpartition(".")[2]) == key)
        image.exifData()[f"Exif.Image.{tag}"] = text
        # Unless it is declared, exiv2 reads a language off the front of the text.
        image.xmpData()[key] = 'lang="x-default" ' * (tag == "Copyright") + text


def _exif(image: Any, embedded: Embedded, export: tags.Export, warnings: list[str]) -> bytes:
    """exiv2 encodes EXIF only into a file, so it is given a blank JPEG to write to."""
    blank = exiv2.ImageFactory.create(exiv2.ImageType.jpeg)
    blank.setExifData(image.exifData())
    exif = blank.exifData()
    erase(exif, lambda key: not export.keeps_exif(key))
    if exif.empty() and not export.needs_exif:
        return b""
    for key, value in export.corrected_exif().items():
        exif[key] = value
    for key, value in export.required_exif().items():
        if key not in exif:
            exif[key] = value
    had_maker_note = "Exif.Photo.MakerNote" in exif
    # Maker notes are written in the byte order of the camera's own file.
    if embedded.byte_order != exiv2.ByteOrder.invalidByteOrder:
        blank.setByteOrder(embedded.byte_order)
    blank.writeMetadata()
    blank.readMetadata()
    if had_maker_note and "Exif.Photo.MakerNote" not in blank.exifData():
        warnings.append("the camera's maker notes are too large to keep")
    block = _jpeg_segment(blank, b"\xff\xe1").removeprefix(b"Exif\0\0")
    is_understood = "Exif.MakerNote.Offset" in image.exifData()
    return block if is_understood else _with_maker_note_unmoved(block, embedded.head)


def _with_maker_note_unmoved(block: bytes, source: bytes) -> bytes:
    """exiv2 moves a maker note that it does not understand, which breaks the offsets inside."""
    root = ifd.parse(block)
    photo = root.folder(ifd.EXIF_FOLDER)
    if not photo.maker_note_at:
        return block
    note = photo.data(ifd.MAKER_NOTE)
    for header in re.finditer(re.escape(block[:4]), source[: max(source.find(note), 0)]):
        original = ifd.parse(source[header.start() :]).folder(ifd.EXIF_FOLDER)
        if original.data(ifd.MAKER_NOTE) == note:
            photo.maker_note_at = original.maker_note_at
            break
    unmoved = ifd.serialize(root)
    return unmoved if len(unmoved) <= MAX_EXIF_BYTES else block


def _iptc(image: Any, embedded: Embedded) -> bytes:
    blank = exiv2.ImageFactory.create(exiv2.ImageType.jpeg)
    blank.setIptcData(image.iptcData())
    erase(blank.iptcData(), lambda key: bool(tags.STALE_IPTC.search(key)))
    if blank.iptcData().empty():
        return b""
    blank.writeMetadata()
    resource = _jpeg_segment(blank, b"\xff\xed").replace(b"Photoshop 3.0\0", b"")
    iptc = resource[12 : 12 + int.from_bytes(resource[8:12])]
    # exiv2 declares a time with no zone to be in Greenwich's.
    for local in re.finditer(rb"(\x1c\x02[<?]\0)\x06(\d{6})", embedded.head):
        iptc = iptc.replace(local[1] + b"\x0b" + local[2] + b"+0000", local[0])
    return iptc


def _jpeg_segment(jpeg: Any, marker: bytes) -> bytes:
    data, position, found = bytes(jpeg.data()), 2, b""
    while data[position + 1] >= 0xE0:
        end = position + 2 + int.from_bytes(data[position + 2 : position + 4])
        if data.startswith(marker, position):
            found += data[position + 4 : end]
        position = end
    return found


def _xmp(image: Any, export: tags.Export, warnings: list[str]) -> bytes:
    blank = blank_image()
    blank.setXmpData(image.xmpData())
    xmp = blank.xmpData()
    erase(xmp, lambda key: not export.keeps_xmp(key))
    for key, value in export.corrected_xmp().items():
        if key in xmp:
            xmp[key] = value
    sphere = {one.tagName(): one.toString() for one in xmp if one.key().startswith(tags.PANORAMA)}
    if sphere and export.part:
        for name, value in reframed(sphere, export.part, export.size).items():
            xmp[tags.PANORAMA + name] = value
    if not export.holds_iptc:
        _copy_iptc_to_xmp(image.iptcData(), xmp)
    while not xmp.empty():
        blank.writeMetadata()
        packet = re.sub(r">\s+(<\?xpacket end)", r">\n\1", blank.xmpPacket()).encode()
        packet = with_faces_placed(packet, export.place, export.size) if export.place else packet
        if export.format.name != "jpeg" or len(packet) <= MAX_JPEG_XMP_BYTES:
            return packet
        warnings.append(f"{_erase_largest(xmp)} is too large for a JPEG, and was left out")
    return b""


def _erase_largest(xmp: Any) -> str:
    sizes: dict[str, int] = {}
    for datum in xmp:
        name = property_of(datum.key())
        sizes[name] = sizes.get(name, 0) + len(datum.key()) + len(datum.toString())
    largest = max(sizes, key=lambda name: sizes[name])
    erase(xmp, lambda key: property_of(key) == largest)
    return largest


def _copy_iptc_to_xmp(iptc: Any, xmp: Any) -> None:
    present = {datum.key() for datum in xmp}
    for datum in iptc:
        key = tags.IPTC_AS_XMP.get(datum.tagName())
        if key and key not in present:
            stored = datum.toString().encode(errors="surrogateescape")
            try:
                xmp[key] = stored.decode()  # Assigning to a list adds to it.
            except UnicodeDecodeError:
                xmp[key] = stored.decode("cp1252", "replace")
