"""Stars, flags and colour labels, in the XMP that other programs share."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import taking_turns
from darkroom.files.listing import MAKERS_RAW
from darkroom.files.metadata.labels import LABELS, color_named, name_of
from darkroom.files.metadata.packet import Packet
from darkroom.files.metadata.xmp import read_packet, xmp_sidecars

_DIGIKAMS_LABELS = {"1": "red", "3": "yellow", "4": "green", "5": "blue", "6": "purple"}
_FLAGS = {
    "xmpDM:good": {"pick": "True", "reject": "False", "": ""},
    "xmpDM:pick": {"pick": "1", "reject": "-1", "": "0"},
    "digiKam:PickLabel": {"pick": "3", "reject": "1", "": "0"},
}
_OUR_FLAG = "darkroom:Flag"
"""The flag that was last written here. Whatever differs from it, another program wrote since."""
_SEARCHED = 1 << 18


@dataclass(frozen=True)
class Marks:
    stars: int = 0
    flag: str = ""
    """`pick`, `reject` or nothing."""
    label: str = ""

    @property
    def rating(self) -> int:
        return -1 if self.flag == "reject" else self.stars

    @property
    def summary(self) -> str:
        stars = f"{self.stars} star{'s' * (self.stars > 1)}" if self.stars else ""
        return ", ".join(filter(None, (stars, self.flag, self.label)))

    def rated(self, rating: int) -> "Marks":
        if rating < 0:
            return replace(self, flag="reject")
        return replace(self, stars=rating, flag="" if self.flag == "reject" else self.flag)


def read_marks(photo: Path) -> Marks:
    return stated_marks(photo) or Marks()


def stated_marks(photo: Path) -> Marks | None:
    """From its latest sidecar that has any, or else from the photo, as a camera rates it.

    A sidecar that cannot be read is an error, since it may hold any marks at all.
    """
    for sidecar in xmp_sidecars(photo)[::-1]:
        if marks := _marks_in(_packet_at(sidecar)):
            return marks
    return _embedded_marks(photo)


def change_marks(photo: Path, change: Callable[[Marks], Marks]) -> Marks:
    """In every sidecar of its own that is there, keeping all else in it."""
    if not photo.is_file():
        raise DarkroomError(f"{photo.name}: no such file")
    with taking_turns(photo.parent):
        try:
            packets = {path: _packet_at(path) for path in xmp_sidecars(photo)}
        except DarkroomError as error:
            raise DarkroomError(f"{error}, and was left as it is") from error
        old = read_marks(photo)
        new = change(old)
        if not packets and new != old:
            packets[_new_sidecar(photo)] = Packet()
        for path, packet in packets.items():
            _mark(packet, new)
            if path.stem == photo.stem:
                packet.set("photoshop:SidecarForExtension", photo.suffix[1:].upper())
            write_whole(path, packet.as_file(), overwrite=True)
    return new


def _new_sidecar(photo: Path) -> Path:
    """Lightroom reads a sidecar for a maker's own RAW only, and only by the shorter name."""
    is_for_lightroom = photo.suffix.lower() in MAKERS_RAW
    is_taken = any(os.path.lexists(photo.with_suffix(one)) for one in (".xmp", ".XMP"))
    return photo.with_name(f"{photo.stem if is_for_lightroom and not is_taken else photo.name}.xmp")


def _packet_at(sidecar: Path) -> Packet:
    try:
        return Packet(read_packet(sidecar))
    except OSError as error:
        raise DarkroomError(f"{sidecar.name}: it cannot be read ({error.strerror})") from error
    except ValueError as error:
        raise DarkroomError(f"{sidecar.name}: {error}") from error


def _embedded_marks(photo: Path) -> Marks | None:
    """Nearly every camera puts them near the start, where they are found far sooner."""
    try:
        with photo.open("rb") as file:
            head = file.read(_SEARCHED)
    except OSError:
        return None
    with suppress(ValueError):
        found = re.search(rb"(?s)<rdf:RDF.*?</rdf:RDF>", head)
        if found and (marks := _marks_in(Packet(found[0].decode()))):
            return marks
    from darkroom.files.metadata.exiv.embedded import embedded_marks

    packet, rating = embedded_marks(photo)
    with suppress(ValueError):
        if marks := _marks_in(Packet(packet)):
            return marks
    return Marks().rated(_whole(rating)) if _whole(rating) else None


def _marks_in(packet: Packet) -> Marks | None:
    rating, label = packet.get("xmp:Rating"), packet.get("xmp:Label")
    darktables, digikams = packet.get("darktable:colorlabels"), packet.get("digiKam:ColorLabel")
    color = packet.get("photoshop:LabelColor")
    if not any((rating, label, darktables, digikams, color, *map(packet.get, _FLAGS))):
        return None
    stars = _whole(rating)
    return Marks(
        max(stars if stars >= 0 else _whole(packet.get("darkroom:Stars")), 0),
        _flag_in(packet, stars),
        color_named(label)
        or color_named(color)
        or dict(zip("01234", LABELS, strict=True)).get(darktables[:1])
        or _DIGIKAMS_LABELS.get(digikams, ""),
    )


def _flag_in(packet: Packet, rating: int) -> str:
    """Each program changes its own property, and leaves the others as they were."""
    said = _flags_said(packet)
    ours = packet.get(_OUR_FLAG).replace("none", "")
    if not packet.get(_OUR_FLAG) and said.count("reject") > 1 and "xmpDM:good" not in _set(packet):
        ours = "reject"  # As it was written before `_OUR_FLAG` was.
    if news := [flag for flag in said if flag != ours]:
        flag = max(news, key=("", "reject", "pick").index)
        return "reject" if rating < 0 and ours != "reject" else flag
    # We reject with a rating of -1, so any other is another program's later word.
    return "reject" if rating < 0 else "" if ours == "reject" else ours


def _set(packet: Packet) -> list[str]:
    return [name for name in _FLAGS if packet.get(name)]


def _flags_said(packet: Packet) -> list[str]:
    meanings = ((_FLAGS[name], packet.get(name).capitalize()) for name in _set(packet))
    return [
        next((f for f, code in codes.items() if code == value), "") for codes, value in meanings
    ]


def _mark(packet: Packet, marks: Marks) -> None:
    """Only what differs is written, so a new label leaves another program's stars as they are."""
    old = _marks_in(packet) or Marks()
    is_new = (marks.stars, marks.flag) != (old.stars, old.flag)
    if is_new or not packet.get("xmp:Rating"):
        packet.set("xmp:Rating", str(marks.rating))
        packet.set("darkroom:Stars", str(marks.stars) if marks.rating < 0 < marks.stars else "")
    is_stale = marks.flag != "reject" and any(one != marks.flag for one in _flags_said(packet))
    if is_stale or (is_new and (marks.flag or old.flag)):
        packet.set("xmp:Rating", str(marks.rating))
        packet.set(_OUR_FLAG, marks.flag or "none")
        for name, codes in _FLAGS.items():
            packet.set(name, codes[marks.flag])
    if marks.label != old.label:
        numbers = {name: number for number, name in _DIGIKAMS_LABELS.items()}
        packet.set("xmp:Label", name_of(marks.label, like=packet.get("xmp:Label")))
        packet.set("photoshop:LabelColor", marks.label)
        packet.set("digiKam:ColorLabel", numbers.get(marks.label, ""))
        packet.set("darktable:colorlabels", "")  # Without it, darktable goes by xmp:Label.


def _whole(text: str) -> int:
    return max(min(int(found[0]), 5), -1) if (found := re.match(r"-?\d{1,3}", text)) else 0
