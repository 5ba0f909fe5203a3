"""EXIF, XMP and IPTC. The only module that uses exiv2, which is under the GPL."""

import math
import mmap
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import exiv2

from darkroom.files.metadata import exr_tags, ifd, tags
from darkroom.files.metadata.corrections import corrections, exif_position
from darkroom.files.metadata.faces import with_faces_placed
from darkroom.files.metadata.panorama import reframed
from darkroom.files.metadata.xmp import read_packet, xmp_sidecars
from darkroom.files.sensor.facts import Camera
from darkroom.files.writers import Metadata

MAX_EXIF_BYTES, MAX_JPEG_XMP_BYTES = 65_527, 65_502
SEARCHED_BYTES = 1 << 20
FAILURES = (
    exiv2.Exiv2Error,
    ExpatError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
    LookupError,
)

exiv2.LogMsg.setLevel(exiv2.LogMsg.Level.mute)
_lock = threading.Lock()  # exiv2's XMP toolkit keeps global state.


def read_camera(path: Path) -> Camera:
    """As its sidecars correct it."""
    embedded = read_embedded(path)
    for sidecar in xmp_sidecars(path):
        with suppress(*FAILURES), _lock:
            _lay_over(embedded.holder, sidecar)
    return camera_of(embedded)


def embedded_marks(path: Path) -> tuple[str, str]:
    """Its XMP packet, wherever in the file that lies, and the rating in its EXIF."""
    with suppress(*FAILURES), _opened(path) as image:
        rating = _value(image.exifData(), "Exif.Image.Rating")
        return image.xmpPacket(), rating.toString() if rating else ""
    return "", ""


def numbers_in(path: Path, keys: Iterable[str]) -> dict[str, list[float]]:
    """Of those EXIF tags that the file has."""
    with suppress(*FAILURES), _opened(path) as image:
        values = ((key, _value(image.exifData(), key)) for key in keys)
        return {key: [*map(one.toFloat, range(min(one.count(), 99)))] for key, one in values if one}
    return {}


def camera_of(embedded: "Embedded") -> Camera:
    try:
        with _lock:
            exif = embedded.holder.exifData()
            make, model = _text(exiv2.make, exif), _text(exiv2.model, exif)
            return Camera(
                name=_camera_name(make, model),
                lens=_lens(exif),
                seconds=_number(exif, "ExposureTime") or _apex(exif, "ShutterSpeedValue", 0.5),
                f_number=_number(exif, "FNumber") or _apex(exif, "ApertureValue", 2**0.5),
                iso=_iso(exif),
                focal_length=_number(exif, "FocalLength") or _printed(exiv2.focalLength, exif),
                taken=_taken(exif),
                make=make,
                model=model,
                lens_by_number=_lens_by_number(exif),
                crop_factor=_crop_factor(exif),
                crop_factor_by_pixels=_crop_factor_by_pixels(exif),
                already_corrected=_already_corrected(embedded.holder.xmpData()),
            )
    except FAILURES:
        return Camera()


@dataclass(frozen=True)
class Embedded:
    """A copy of a file's metadata, which outlasts the file."""

    holder: Any
    packet: str = ""
    head: bytes = b""
    byte_order: Any = exiv2.ByteOrder.invalidByteOrder
    is_damaged: bool = False


def read_embedded(path: Path) -> Embedded:
    try:
        with _opened(path) as image:
            head = bytes(image.data()[:SEARCHED_BYTES])
            return Embedded(_copy_of(image), image.xmpPacket(), head, image.byteOrder())
    except FAILURES as error:
        has_none_to_lose = getattr(error, "code", None) in (
            exiv2.ErrorCode.kerMemoryContainsUnknownImageType,
            exiv2.ErrorCode.kerFileContainsUnknownImageType,
        )
        return Embedded(_blank(), is_damaged=not has_none_to_lose)


def with_xmp(embedded: Embedded, properties: dict[str, str]) -> Embedded:
    with _lock:
        holder = _copy_of(embedded.holder)
        for key, value in properties.items():
            holder.xmpData()[key] = value
    return replace(embedded, holder=holder)


def metadata_for_export(source: Path, carried: Embedded | None, export: tags.Export) -> Metadata:
    """The source's metadata and its XMP sidecars', less whatever is not true of the export."""
    embedded, warnings = carried or Embedded(_blank()), list[str]()
    if embedded.is_damaged:
        warnings.append(f"the metadata of {source.name} cannot be read, and was left out")

    def attempt(what: str, build: Callable[[], Any]) -> Any:
        try:
            return build()
        except FAILURES:
            warnings.append(f"{what} is damaged or too large, and was left out")
            return b""

    with _lock:
        image, name = _copy_of(embedded.holder), source.name
        if image.xmpData().empty() and embedded.packet.strip():
            attempt(f"the XMP of {name}", lambda: image.setXmpData(_parsed(embedded.packet)))
        for path in xmp_sidecars(source) if carried else ():
            attempt(path.name, partial(_lay_over, image, path))
        _sign(image, "Artist", "Xmp.dc.creator", export.artist)
        _sign(image, "Copyright", "Xmp.dc.rights", export.copyright)
        exif = attempt(f"the EXIF of {name}", lambda: _exif(image, embedded, export, warnings))
        xmp = attempt(f"the XMP of {name}", lambda: _xmp(image, export, warnings))
        iptc = export.holds_iptc and attempt(f"the IPTC of {name}", lambda: _iptc(image, embedded))
    return Metadata(exif, xmp, iptc or b"", tuple(warnings))


def _blank() -> Any:
    return exiv2.ImageFactory.create(exiv2.ImageType.png)  # It takes a packet of any size.


def _copy_of(image: Any) -> Any:
    copy = _blank()
    copy.setExifData(image.exifData())
    copy.setIptcData(image.iptcData())
    copy.setXmpData(image.xmpData())
    return copy


def _parsed(packet: str) -> Any:
    blank = _blank()
    blank.setXmpPacket(_without_repeats(packet))
    return blank.xmpData()


def _lay_over(image: Any, sidecar: Path) -> None:
    """Its properties replace the photo's, and whatever says the same in EXIF or IPTC."""
    xmp, exif = image.xmpData(), image.exifData()
    parsed, had_iptc = _parsed(read_packet(sidecar)), {one.key() for one in image.iptcData()}
    newer = [datum for datum in parsed if not tags.NOT_FROM_SIDECARS.match(datum.key())]
    names = {_property_of(datum.key()) for datum in newer}
    position = exif_position({datum.key(): datum.toString() for datum in newer})
    _erase(xmp, lambda key: _property_of(key) in names or bool(position and ".exif.GPS" in key))
    _erase(image.iptcData(), lambda key: tags.IPTC_AS_XMP.get(key.rpartition(".")[2]) in names)
    _erase(exif, lambda key: bool(position) and key.startswith("Exif.GPSInfo."))
    for key, value in position.items():
        exif[key] = value
    for datum in newer:
        xmp.add(datum)
        twin, *others = tags.XMP_AS_EXIF.get(datum.key(), (None,))
        had_twin = twin and f"Exif.Image.{twin}" in exif
        _erase(exif, {f"Exif.Image.{tag}" for tag in (twin, *others)}.__contains__)
        if had_twin and datum.count() and (text := datum.toString(0)) != "-1":
            exif[f"Exif.Image.{twin}"] = datum.toString() if twin in ("Rating", "Artist") else text
    for key, corrected in corrections({one.key(): one.toString() for one in parsed}).items():
        block = {"Exif": exif, "Iptc": image.iptcData(), "Xmp": xmp}[key.partition(".")[0]]
        is_wanted = block is exif or key in block or key in had_iptc
        _erase(block, key.__eq__)
        if corrected and is_wanted:
            block[key] = corrected


def _sign(image: Any, tag: str, key: str, text: str) -> None:
    if text := _printable(text):
        _erase(image.xmpData(), lambda one: _property_of(one) == key)
        _erase(image.iptcData(), lambda one: tags.IPTC_AS_XMP.get(one.rpartition(".")[2]) == key)
        image.exifData()[f"Exif.Image.{tag}"] = text
        # Unless it is declared, exiv2 reads a language off the front of the text.
        image.xmpData()[key] = 'lang="x-default" ' * (tag == "Copyright") + text


def _property_of(key: str) -> str:
    return re.split(r"[\[/]", key)[0]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    # Given a name, exiv2 would need it to be ASCII on Windows, and would fetch one like a URL.
    if not path.is_file():
        raise FileNotFoundError(path)
    of_exr = exr_tags.as_jpeg(path)
    with _lock:
        with path.open("rb") as file:
            data = of_exr or mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
            image = exiv2.ImageFactory.open(data)
        image.readMetadata()
        yield image


def _text(find: Callable[[Any], Any], exif: Any) -> str:
    datum = find(exif)
    return " ".join(_printable(datum.print(exif)).split()) if datum else ""


def _taken(exif: Any) -> datetime | None:
    for key in ("Photo.DateTimeOriginal", "Image.DateTimeOriginal", "Image.DateTime"):
        if datum := _value(exif, f"Exif.{key}"):
            with suppress(ValueError):
                return datetime.strptime(datum.toString().strip()[:19], "%Y:%m:%d %H:%M:%S")
    return None


def _printed(find: Callable[[Any], Any], exif: Any) -> float | None:
    number = re.match(r"\d+(\.\d+)?", _text(find, exif))
    return float(number[0]) if number else None


def _printable(text: str) -> str:
    return "".join(letter for letter in text if letter.isprintable())


def _camera_name(make: str, model: str) -> str:
    """'NIKON CORPORATION' and 'NIKON D90' make 'NIKON D90'."""
    brand = re.sub(r"(?i)^eastman |,? (corp|co\b|company|imaging|optical|camera|inc).*", "", make)
    return model if brand.lower() in model.lower() else f"{brand} {model}".strip()


def _lens(exif: Any) -> str:
    stated = _value(exif, "Exif.Photo.LensModel")
    name = _printable(stated.toString()).strip() if stated else _text(exiv2.lensName, exif)
    return "" if re.fullmatch(r"(?i)[\W\d]*|n/a|unknown.*|none", name) else name


def _lens_by_number(exif: Any) -> str:
    names = (exif[key].print(exif) for key in tags.LENS_NUMBERS if key in exif)
    return next((name for name in names if "mm" in name and not re.search(r"(?i)\bor\b", name)), "")


def _crop_factor(exif: Any) -> float | None:
    real, on_film = _number(exif, "FocalLength"), _number(exif, "FocalLengthIn35mmFilm")
    return on_film / real if real and on_film else None


def _crop_factor_by_pixels(exif: Any) -> float | None:
    width, height, pitch, unit = (_number(exif, tag) for tag in tags.SIZE_OF_THE_FRAME)
    millimetres = {2: 25.4, 3: 10, 4: 1}.get(round(unit or 2))
    if not (width and height and pitch and millimetres):
        return None
    return math.hypot(36, 24) / (math.hypot(width, height) / pitch * millimetres)


def _already_corrected(xmp: Any) -> tuple[str, ...]:
    def says(tag: str) -> bool:
        return bool((one := _value(xmp, f"Xmp.aux.{tag}")) and one.toString().lower() == "true")

    applied = tags.ALREADY_APPLIED.items()
    return tuple(part for part, tag in applied if says(tag) or says("IsMergedPanorama"))


def _value(data: Any, key: str) -> Any:
    """None if absent, where indexing would add the key."""
    return data[key] if key in data and data[key].count() else None


def _float(exif: Any, tag: str) -> float | None:
    datum = _value(exif, f"Exif.Photo.{tag}")
    if datum is None and tag in tags.IN_EITHER_FOLDER:  # Asking for an unknown key aborts.
        datum = _value(exif, f"Exif.Image.{tag}")
    if datum is None:
        return None
    numerator, denominator = datum.toRational()
    return numerator / denominator if denominator else None


def _number(exif: Any, tag: str) -> float | None:
    number = _float(exif, tag)
    return number if number and 0 < number < math.inf else None


def _apex(exif: Any, tag: str, step: float) -> float | None:
    stops = _float(exif, tag)
    return step**stops if stops and abs(stops) < 30 else None


def _iso(exif: Any) -> float | None:
    text = _text(exiv2.isoSpeed, exif)
    printed = float(text) if text.isdecimal() else 0
    stated = _number(exif, "ISOSpeedRatings")
    return (stated if stated and stated < 65535 else printed) or None


def _erase(data: Any, unwanted: Callable[[str], bool]) -> None:
    position = data.begin()
    while position != data.end():
        if unwanted(position.key()):
            position = data.erase(position)
        else:
            next(position)


def _exif(image: Any, embedded: Embedded, export: tags.Export, warnings: list[str]) -> bytes:
    """exiv2 encodes EXIF only into a file, so it is given a blank JPEG to write to."""
    blank = exiv2.ImageFactory.create(exiv2.ImageType.jpeg)
    blank.setExifData(image.exifData())
    exif = blank.exifData()
    _erase(exif, lambda key: not export.keeps_exif(key))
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
    _erase(blank.iptcData(), lambda key: bool(tags.STALE_IPTC.search(key)))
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
    blank = _blank()
    blank.setXmpData(image.xmpData())
    xmp = blank.xmpData()
    _erase(xmp, lambda key: not export.keeps_xmp(key))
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


def _without_repeats(packet: str) -> str:
    """Some programs write a property twice, for which exiv2 rejects the whole packet."""
    from xml.dom.minidom import Element, parseString

    document = parseString(packet[: packet.rfind(">") + 1])
    for root in document.getElementsByTagName("rdf:RDF"):
        seen: set[str] = set()
        for description in root.childNodes:
            for node in [node for node in description.childNodes if isinstance(node, Element)]:
                if node.tagName in seen and node.parentNode:
                    node.parentNode.removeChild(node)
                seen.add(node.tagName)
    return document.toxml()


def _erase_largest(xmp: Any) -> str:
    sizes: dict[str, int] = {}
    for datum in xmp:
        name = _property_of(datum.key())
        sizes[name] = sizes.get(name, 0) + len(datum.key()) + len(datum.toString())
    largest = max(sizes, key=lambda name: sizes[name])
    _erase(xmp, lambda key: _property_of(key) == largest)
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
