"""Ultra HDR: an ordinary JPEG, followed by a map of how much brighter each place could be."""

import struct

import imagecodecs
import numpy as np

from darkroom.files.gain_maps import ISO
from darkroom.files.writers.jpeg import APP1, APP2, MAX_SEGMENT_BYTES, XMP, segment
from darkroom.imaging.arrays import Plane

_PACKET = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{}</rdf:RDF></x:xmpmeta>'
)
_DESCRIPTION = (
    '<rdf:Description rdf:about=""'
    ' xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0"'
)
_GAINS = (
    ' hdrgm:GainMapMin="0" hdrgm:GainMapMax="{0:.4f}" hdrgm:Gamma="1" hdrgm:OffsetSDR="0"'
    ' hdrgm:OffsetHDR="0" hdrgm:HDRCapacityMin="0" hdrgm:HDRCapacityMax="{0:.4f}"'
    ' hdrgm:BaseRenditionIsHDR="False"/>'
)
_DIRECTORY = (
    ' xmlns:Container="http://ns.google.com/photos/1.0/container/"'
    ' xmlns:Item="http://ns.google.com/photos/1.0/container/item/">'
    '<Container:Directory><rdf:Seq><rdf:li rdf:parseType="Resource">'
    '<Container:Item Item:Semantic="Primary" Item:Mime="image/jpeg"/></rdf:li>'
    '<rdf:li rdf:parseType="Resource">'
    '<Container:Item Item:Semantic="GainMap" Item:Mime="image/jpeg" Item:Length="{}"/></rdf:li>'
    "</rdf:Seq></Container:Directory></rdf:Description>"
)
_INDEX_BYTES, _PRIMARY = 90, 0x030000
_LEAST_STOPS = 0.1
_ISO_VERSION, _IN_THE_BASE_COLORS = ISO + bytes(4), 0x40


def map_picture(stops: Plane) -> bytes:
    most = round(max(float(stops.max()), _LEAST_STOPS), 4)
    plain = bytes(imagecodecs.jpeg_encode(np.uint8(np.clip(stops / most, 0, 1) * 255 + 0.5), 92))
    packet = _PACKET.format(_DESCRIPTION + _GAINS.format(most))
    return plain[:2] + segment(APP1, XMP + packet.encode()) + _iso_block(most) + plain[2:]


def _iso_block(most: float) -> bytes:
    """The same numbers as ISO 21496-1 has them, which is all that Apple's programs read."""
    top, zero, one = (round(most * 10_000), 10_000), (0, 1), (1, 1)
    # The two headrooms, then the least and greatest gain, the gamma and the two offsets.
    fractions = struct.pack(">14I", *zero, *top, *zero, *top, *one, *zero, *zero)
    return segment(APP2, _ISO_VERSION + bytes([_IN_THE_BASE_COLORS]) + fractions)


def announcing(xmp: bytes, gain_map: bytes) -> bytes:
    """The ordinary picture's XMP, with word of the map."""
    own = _DESCRIPTION + _DIRECTORY.format(len(gain_map))
    before, end, after = xmp.rpartition(b"</rdf:RDF>")
    if not end or len(xmp) + len(own) + len(XMP) > MAX_SEGMENT_BYTES:
        return _PACKET.format(own).encode()
    return before + own.encode() + end + after


def joined(jpeg: bytes | memoryview, gain_map: bytes) -> bytes:
    """With the Multi-Picture index (CIPA DC-007) after its other metadata."""
    at = 2
    while jpeg[at + 1] >= 0xE0:
        at += 2 + int.from_bytes(jpeg[at + 2 : at + 4])
    announcement = segment(APP2, _ISO_VERSION)
    jpeg, at = b"".join([jpeg[:at], announcement, jpeg[at:]]), at + len(announcement)
    length = len(jpeg) + _INDEX_BYTES
    index = b"MM\0*" + struct.pack(">IH", 8, 3) + struct.pack(">HHI4s", 0xB000, 7, 4, b"0100")
    index += struct.pack(">HHII", 0xB001, 4, 1, 2) + struct.pack(">HHIII", 0xB002, 7, 32, 50, 0)
    index += struct.pack(">8I", _PRIMARY, length, 0, 0, 0, len(gain_map), length - at - 8, 0)
    return b"".join([jpeg[:at], segment(APP2, b"MPF\0" + index), jpeg[at:], gain_map])
