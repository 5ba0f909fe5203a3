"""An XMP packet as a document, in which a property may be an attribute or an element."""

from typing import Any
from xml.parsers.expat import ExpatError

SPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpDM": "http://ns.adobe.com/xmp/1.0/DynamicMedia/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "digiKam": "http://www.digikam.org/ns/1.0/",
    "darktable": "http://darktable.sf.net/",
    "darkroom": "urn:darkroom:marks:1",
    "mwg-rs": "http://www.metadataworkinggroup.com/schemas/regions/",
    "stArea": "http://ns.adobe.com/xmp/sType/Area#",
    "stDim": "http://ns.adobe.com/xap/1.0/sType/Dimensions#",
    "MPRI": "http://ns.microsoft.com/photo/1.2/t/RegionInfo#",
    "MPReg": "http://ns.microsoft.com/photo/1.2/t/Region#",
}
_BLANK = (
    f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="{SPACES["rdf"]}">'
    '<rdf:Description rdf:about=""/></rdf:RDF></x:xmpmeta>'
)


class Packet:
    """The message of a `ValueError` from here is fit to show."""

    def __init__(self, text: str = "") -> None:
        from xml.dom.minidom import parseString

        try:
            self.document = parseString(text[: text.rfind(">") + 1] if text.strip() else _BLANK)
            roots = self.document.getElementsByTagNameNS(SPACES["rdf"], "RDF")
        except ExpatError as error:
            raise ValueError(f"it is damaged or cut short at line {error.lineno}") from None
        except RecursionError:
            raise ValueError("it is nested too deeply") from None
        if not roots:
            raise ValueError("it is not XMP")
        self._descriptions: list[Any] = [
            one for root in roots for one in root.childNodes if one.attributes is not None
        ]
        if not self._descriptions:
            made = self.document.createElementNS(SPACES["rdf"], f"{roots[0].prefix}:Description")
            self._descriptions.append(roots[0].appendChild(made))

    def get(self, name: str) -> str:
        return next((text_of(node) for _, node in self._nodes(name)), "")

    def set(self, name: str, value: str) -> None:
        """An empty value takes the property away."""
        for description, node in self._nodes(name):
            if node.nodeType == node.ATTRIBUTE_NODE:
                description.removeAttribute(node.name)
            else:
                description.removeChild(node)
        if value:
            prefix, first = name.partition(":")[0], self._descriptions[0]
            first.setAttribute(f"xmlns:{prefix}", SPACES[prefix])
            first.setAttributeNS(SPACES[prefix], name, value)

    def as_file(self) -> bytes:
        return self.document.toxml("UTF-8") + b"\n"

    def _nodes(self, name: str) -> list[tuple[Any, Any]]:
        return [(one, node) for one in self._descriptions for node in _named(one, name)]


def within(element: Any, name: str) -> list[Any]:
    """The properties of this name at any depth."""
    return [
        node for one in (element, *element.getElementsByTagName("*")) for node in _named(one, name)
    ]


def text_of(node: Any) -> str:
    return (node.nodeValue or "".join(map(text_of, node.childNodes))).strip()


def rewrite(node: Any, text: str) -> None:
    if node.nodeType == node.ATTRIBUTE_NODE:
        node.value = text
    else:
        node.childNodes[:] = []
        node.appendChild(node.ownerDocument.createTextNode(text))


def _named(element: Any, name: str) -> list[Any]:
    prefix, local = name.split(":")
    return [
        node
        for node in (*(element.attributes or {}).values(), *element.childNodes)
        if (node.namespaceURI, node.localName) == (SPACES[prefix], local)
    ]
