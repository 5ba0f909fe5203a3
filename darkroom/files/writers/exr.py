"""OpenEXR: linear Rec.709 as floats, whole or half."""

import io

import OpenEXR

from darkroom.files.metadata.exr_tags import attributes
from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.spaces import D65, REC709


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    if pixels.shape[2] == 4:
        pixels = pixels.copy()
        pixels[..., :3] *= pixels[..., 3:]
    header = {
        "type": OpenEXR.scanlineimage,
        "compression": OpenEXR.ZIP_COMPRESSION,
        "chromaticities": tuple(number for point in (*REC709, D65) for number in point),
        **attributes(options.metadata, options.kind),
    }
    file = io.BytesIO()
    with OpenEXR.File(header, {"RGBA"[: pixels.shape[2]]: pixels}) as image:
        image.write(file)
    return file.getbuffer()
