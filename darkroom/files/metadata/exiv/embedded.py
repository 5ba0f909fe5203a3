"""Reads a file's metadata, and lays its XMP sidecars over it."""

import mmap
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import exiv2

from darkroom.files.metadata import exr_tags, tags
from darkroom.files.metadata.corrections import corrections, exif_position
from darkroom.files.metadata.xmp import read_packet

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
LOCK = threading.Lock()  # exiv2's XMP toolkit keeps global state.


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
            return Embedded(copy_of(image), image.xmpPacket(), head, image.byteOrder())
    except FAILURES as error:
        has_none_to_lose = getattr(error, "code", None) in (
            exiv2.ErrorCode.kerMemoryContainsUnknownImageType,
            exiv2.ErrorCode.kerFileContainsUnknownImageType,
        )
        return Embedded(blank_image(), is_damaged=not has_none_to_lose)


def embedded_marks(path: Path) -> tuple[str, str]:
    """Its XMP packet, wherever in the file that lies, and the rating in its EXIF."""
    with suppress(*FAILURES), _opened(path) as image:
        rating = value_of(image.exifData(), "Exif.Image.Rating")
        return image.xmpPacket(), rating.toString() if rating else ""
    return "", ""


def numbers_in(path: Path, keys: Iterable[str]) -> dict[str, list[float]]:
    """Of those EXIF tags that the file has."""
    with suppress(*FAILURES), _opened(path) as image:
        values = ((key, value_of(image.exifData(), key)) for key in keys)
        return {key: [*map(one.toFloat, range(min(one.count(), 99)))] for key, one in values if one}
    return {}


def with_xmp(embedded: Embedded, properties: dict[str, str]) -> Embedded:
    with LOCK:
        holder = copy_of(embedded.holder)
        for key, value in properties.items():
            holder.xmpData()[key] = value
    return replace(embedded, holder=holder)


def blank_image() -> Any:
    return exiv2.ImageFactory.create(exiv2.ImageType.png)  # It takes a packet of any size.


def copy_of(image: Any) -> Any:
    copy = blank_image()
    copy.setExifData(image.exifData())
    copy.setIptcData(image.iptcData())
    copy.setXmpData(image.xmpData())
    return copy


def lay_over(image: Any, sidecar: Path) -> None:
    """Its properties replace the photo's, and whatever says the same in EXIF or IPTC."""
    xmp, exif = image.xmpData(), image.exifData()
    parsed, had_iptc = parsed_xmp(read_packet(sidecar)), {one.key() for one in image.iptcData()}
    newer = [datum for datum in parsed if not tags.NOT_FROM_SIDECARS.match(datum.key())]
    names = {property_of(datum.key()) for datum in newer}
    position = exif_position({datum.key(): datum.toString() for datum in newer})
    erase(xmp, lambda key: property_of(key) in names or bool(position and ".exif.GPS" in key))
    erase(image.iptcData(), lambda key: tags.IPTC_AS_XMP.get(key.rpartition(".")[2]) in names)
    erase(exif, lambda key: bool(position) and key.startswith("Exif.GPSInfo."))
    for key, value in position.items():
        exif[key] = value
    for datum in newer:
        xmp.add(datum)
        twin, *others = tags.XMP_AS_EXIF.get(datum.key(), (None,))
        had_twin = twin and f"Exif.Image.{twin}" in exif
        erase(exif, {f"Exif.Image.{tag}" for tag in (twin, *others)}.__contains__)
        if had_twin and datum.count() and (text := datum.toString(0)) != "-1":
            exif[f"Exif.Image.{twin}"] = datum.toString() if twin in ("Rating", "Artist") else text
    for key, corrected in corrections({one.key(): one.toString() for one in parsed}).items():
        block = {"Exif": exif, "Iptc": image.iptcData(), "Xmp": xmp}[key.partition(".")[0]]
        is_wanted = block is exif or key in block or key in had_iptc
        erase(block, key.__eq__)
        if corrected and is_wanted:
            block[key] = corrected


def parsed_xmp(packet: str) -> Any:
    blank = blank_image()
    blank.setXmpPacket(_without_repeats(packet))
    return blank.xmpData()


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


def property_of(key: str) -> str:
    return re.split(r"[\[/]", key)[0]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    # Given a name, exiv2 would need it to be ASCII on Windows, and would fetch one like a URL.
    if not path.is_file():
        raise FileNotFoundError(path)
    of_exr = exr_tags.as_jpeg(path)
    with LOCK:
        with path.open("rb") as file:
            data = of_exr or mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
            image = exiv2.ImageFactory.open(data)
        image.readMetadata()
        yield image


def value_of(data: Any, key: str) -> Any:
    """None if absent, where indexing would add the key."""
    return data[key] if key in data and data[key].count() else None


def printable(text: str) -> str:
    return "".join(letter for letter in text if letter.isprintable())


def erase(data: Any, unwanted: Callable[[str], bool]) -> None:
    position = data.begin()
    while position != data.end():
        if unwanted(position.key()):
            position = data.erase(position)
        else:
            next(position)
