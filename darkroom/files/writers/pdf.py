"""PDF: one page the size of the print, which holds the picture as a JPEG."""

from dataclasses import replace
from itertools import accumulate

from darkroom.files.writers import Metadata, Options, jpeg
from darkroom.imaging.arrays import Pixels

POINTS_AN_INCH, USUAL_DPI = 72, 300


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    height, width, channels = pixels.shape
    across, down = options.resolution or (USUAL_DPI, USUAL_DPI)
    page = width * POINTS_AN_INCH / across, height * POINTS_AN_INCH / down
    picture = jpeg.encode(pixels, replace(options, metadata=Metadata()))
    inks = b"/Decode[1 0 1 0 1 0 1 0]" if channels == 4 else b""
    image = b"/Subtype/Image/Width %d/Height %d/BitsPerComponent 8" % (width, height)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R%b>>" % (b"/Metadata 7 0 R" * bool(options.metadata.xmp)),
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %.2f %.2f]" % page
        + b"/Contents 4 0 R/Resources<</XObject<</P 5 0 R>>>>>>",
        _stream(b"", b"%.2f 0 0 %.2f 0 0 cm /P Do" % page),
        _stream(image + b"/ColorSpace[/ICCBased 6 0 R]/Filter/DCTDecode" + inks, bytes(picture)),
        _stream(b"/N %d" % channels, options.icc),
        _stream(b"/Type/Metadata/Subtype/XML", options.metadata.xmp),
    ]
    parts = [b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"]
    parts += [b"%d 0 obj\n%b\nendobj\n" % pair for pair in enumerate(objects, 1)]
    *starts, end = accumulate(map(len, parts))
    parts.append(b"xref\n0 %d\n0000000000 65535 f \n" % len(parts))
    parts += [b"%010d 00000 n \n" % start for start in starts]
    parts.append(
        b"trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (len(objects) + 1, end)
    )
    return b"".join(parts)


def _stream(entries: bytes, data: bytes) -> bytes:
    return b"<<%b/Length %d>>\nstream\n%b\nendstream" % (entries, len(data), data)
