"""Stars, flags and colour labels, in the XMP that other programs share."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.decode import is_raw_name
from darkroom.files.folders import taking_turns
from darkroom.files.metadata.xmp import read_packet, xmp_sidecars

LABELS = ("red", "yellow", "green", "blue", "purple")
"""In darktable's order."""
_DIGIKAMS_LABELS = {"1": "red", "3": "yellow", "4": "green", "5": "blue", "6": "purple"}
_SPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpDM": "http://ns.adobe.com/xmp/1.0/DynamicMedia/",
    "digiKam": "http://www.digikam.org/ns/1.0/",
    "darktable": "http://darktable.sf.net/",
    "darkroom": "urn:darkroom:marks:1",
}
_BLANK = (
    f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="{_SPACES["rdf"]}">'
    '<rdf:Description rdf:about=""/></rdf:RDF></x:xmpmeta>'
)
_SEARCHED = 1 << 18
_FAILURES = OSError, ValueError, ExpatError, RecursionError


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
    """From its latest sidecar that has any, or else from the photo, as a camera rates it."""
    for sidecar in xmp_sidecars(photo)[::-1]:
        try:
            if (marks := _Packet(read_packet(sidecar)).marks()) is not None:
                return marks
        except _FAILURES:
            continue
    try:
        with photo.open("rb") as file:
            embedded = re.search(rb"(?s)<rdf:RDF.*?</rdf:RDF>", file.read(_SEARCHED))
        return (embedded and _Packet(embedded[0].decode()).marks()) or Marks()
    except _FAILURES:
        return Marks()


def change_marks(photo: Path, change: Callable[[Marks], Marks]) -> Marks:
    """In every sidecar that is there, keeping all else in it."""
    if not photo.is_file():
        raise DarkroomError(f"{photo.name}: no such file")
    with taking_turns(photo.parent):
        old = read_marks(photo)
        new = change(old)
        # Lightroom reads a sidecar for a maker's own RAW only, and only by the shorter name.
        is_for_lightroom = is_raw_name(photo) and photo.suffix.lower() != ".dng"
        fresh = photo.with_name(f"{photo.stem if is_for_lightroom else photo.name}.xmp")
        for path in xmp_sidecars(photo) or [fresh] * (new != old):
            try:
                packet = _Packet((read_packet(path).strip() if path.exists() else "") or _BLANK)
                packet.mark(new, old)
            except _FAILURES as error:
                raise DarkroomError(
                    f"{path.name}: it cannot be read, and was left as it is"
                ) from error
            write_whole(path, packet.data(), overwrite=True)
    return new


class _Packet:
    def __init__(self, text: str) -> None:
        from xml.dom.minidom import parseString

        self._document = parseString(text[: text.rfind(">") + 1])
        roots = self._document.getElementsByTagNameNS(_SPACES["rdf"], "RDF")
        self._descriptions: list[Any] = [
            one for root in roots for one in root.childNodes if one.attributes is not None
        ]
        if not self._descriptions:
            if not roots:
                raise ValueError("no XMP")
            made = self._document.createElementNS(_SPACES["rdf"], f"{roots[0].prefix}:Description")
            self._descriptions.append(roots[0].appendChild(made))

    def marks(self) -> Marks | None:
        rating, label = self._get("xmp:Rating"), self._get("xmp:Label").lower()
        picks = self._get("xmpDM:pick"), self._get("digiKam:PickLabel")
        theirs = self._get("darktable:colorlabels")[:1], self._get("digiKam:ColorLabel")
        if not any((rating, label, *picks, *theirs)):
            return None
        stars = _whole(rating)
        is_rejected = stars < 0 or picks[0] == "-1" or picks[1] == "1"
        flag = "reject" if is_rejected else "pick" if picks[0] == "1" or picks[1] == "3" else ""
        if label not in LABELS:
            label = dict(zip("01234", LABELS, strict=True)).get(
                theirs[0], _DIGIKAMS_LABELS.get(theirs[1], "")
            )
        return Marks(
            max(stars if stars >= 0 else _whole(self._get("darkroom:Stars")), 0), flag, label
        )

    def mark(self, marks: Marks, old: Marks) -> None:
        self._set("xmp:Rating", str(marks.rating))
        self._set("darkroom:Stars", str(marks.stars) if marks.rating < 0 < marks.stars else "")
        if marks.flag or old.flag:
            self._set("xmpDM:pick", {"pick": "1", "reject": "-1"}.get(marks.flag, "0"))
            self._set("digiKam:PickLabel", {"pick": "3", "reject": "1"}.get(marks.flag, "0"))
        if marks.label != old.label:
            numbers = {name: number for number, name in _DIGIKAMS_LABELS.items()}
            self._set("xmp:Label", marks.label.capitalize())
            self._set("digiKam:ColorLabel", numbers.get(marks.label, ""))
            self._set("darktable:colorlabels", "")  # Without it, darktable goes by xmp:Label.

    def data(self) -> bytes:
        return self._document.toxml("UTF-8") + b"\n"

    def _nodes(self, name: str) -> list[tuple[Any, Any]]:
        """Each with its description. A property may be an attribute or an element."""
        prefix, local = name.split(":")
        return [
            (description, node)
            for description in self._descriptions
            for node in (*description.attributes.values(), *description.childNodes)
            if (node.namespaceURI, node.localName) == (_SPACES[prefix], local)
        ]

    def _get(self, name: str) -> str:
        def text(node: Any) -> str:
            return node.nodeValue or "".join(map(text, node.childNodes))

        return next((text(node).strip() for _, node in self._nodes(name)), "")

    def _set(self, name: str, value: str) -> None:
        for description, node in self._nodes(name):
            if node.nodeType == node.ATTRIBUTE_NODE:
                description.removeAttribute(node.name)
            else:
                description.removeChild(node)
        if value:
            prefix, first = name.partition(":")[0], self._descriptions[0]
            first.setAttribute(f"xmlns:{prefix}", _SPACES[prefix])
            first.setAttributeNS(_SPACES[prefix], name, value)


def _whole(text: str) -> int:
    return max(min(int(found[0]), 5), -1) if (found := re.match(r"-?\d{1,3}", text)) else 0
