"""DNGs made from the specification, of any scene, mosaic and fault."""

import io
import struct

import numpy as np
import tifffile

NEUTRAL = np.array([1 / 2, 1, 2 / 3])
FROM_XYZ = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.204, 1.057]]
RGGB, GBRG = [[0, 1], [1, 2]], [[1, 2], [0, 1]]
X_TRANS = [
    [int(c) for c in row] for row in ("110112", "112110", "201021", "112110", "110112", "021201")
]
AS_ONE_JPEG = {"compression": "jpeg", "rowsperstrip": 10_000}
CFA, LINEAR_RAW = 32803, 34892


def rationals(code, numbers, kind="2i"):
    numbers = np.ravel(numbers)
    return (
        code,
        kind,
        len(numbers),
        [part for one in numbers for part in (round(one * 10000), 10000)],
    )


def sensed(light, pattern=RGGB):
    """From linear Rec.709, or from one plane for a grey scene. No pattern keeps all three."""
    rgb = np.atleast_3d(light) * NEUTRAL
    if pattern is None:
        return rgb
    y, x = np.indices(rgb.shape[:2])
    return rgb[y, x, np.array(pattern)[y % len(pattern), x % len(pattern)]]


def dng_of(
    samples, pattern=RGGB, *, black=0, white=16383, clip=1, turn=1, tags=(), preview=None, **how
):
    """`samples` run from 0 to 1. With a white of None they are stored as floats."""
    is_mosaic, is_grey = (
        samples.ndim == 2 and pattern is not None,
        samples.ndim == 2 and pattern is None,
    )
    own, shared = (
        [*tags],
        [(50706, "B", 4, (1, 4, 0, 0)), (274, "H", 1, turn), (50708, "s", 0, "Made up")],
    )
    if white:
        samples = (
            np.rint(black + samples.clip(None, clip) * (white - black)).clip(0).astype(np.uint16)
        )
        own += [(50714, "H", 1, black), (50717, "H", 1, white)]
    if is_mosaic:
        own += [
            (33421, "H", 2, np.shape(pattern)),
            (33422, "B", np.size(pattern), np.ravel(pattern).tolist()),
        ]
    if not is_grey:
        shared += [rationals(50721, NEUTRAL[:, None] * FROM_XYZ), rationals(50728, NEUTRAL, "2I")]
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as tiff:
        if preview is not None:
            tiff.write(preview, subfiletype=1, subifds=1, extratags=shared, **AS_ONE_JPEG)
        tiff.write(
            samples if white else samples.astype(np.float32),
            photometric=CFA if samples.ndim == 2 else LINEAR_RAW,
            extratags=own + shared * (preview is None),
            **({"planarconfig": "contig", "extrasamples": ()} if samples.ndim == 3 else {}),
            **how,
        )
    tag = b"\x06\x01\x03\x00\x01\x00\x00\x00"  # tifffile will not call one plane linear.
    meant = LINEAR_RAW if is_grey else CFA
    return file.getvalue().replace(tag + struct.pack("<H", CFA), tag + struct.pack("<H", meant))


def camera_crop(left, top, width, height):
    return [(50719, "H", 2, (left, top)), (50720, "H", 2, (width, height))]


def opcodes(number, *entries):
    body = b"".join(
        struct.pack(">4I", kind, 0x01030000, 0, len(data)) + data for kind, data in entries
    )
    return {2: 51009, 3: 51022}[number], "B", 4 + len(body), len(entries).to_bytes(4) + body


def warp(*planes, centre=(0.5, 0.5)):
    terms = [term for plane in planes for term in (*plane, 0, 0, 0, 0)]
    return 1, struct.pack(f">I{len(terms) + 2}d", len(planes), *terms, *centre)


def radial_vignette(strength, centre):
    return 3, struct.pack(">7d", strength, 0, 0, 0, 0, *centre)


def gain_map(gains, shape, top=0, left=0, pitch=1):
    rows, columns = gains.shape
    head = struct.pack(">10I", top, left, *shape, 0, 1, pitch, pitch, rows, columns)
    return 9, head + struct.pack(">4dI", 1 / (rows - 1), 1 / (columns - 1), 0, 0, 1) + gains.astype(
        ">f4"
    ).tobytes()
