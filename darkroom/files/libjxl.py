"""Direct calls to the libjxl inside imagecodecs, whose own wrapper knows no colour spaces."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_double, c_float, c_int, c_size_t, c_uint32, c_void_p
from functools import cache
from typing import Any

import numpy as np

from darkroom.imaging.arrays import Pixels
from darkroom.imaging.spaces import COLOR_SPACES, D65, SRGB

SUCCESS, NEED_MORE = 0, 2
NEED_PIXEL_BUFFER, COLOR_KNOWN, PIXELS_DONE = 5, 0x100, 0x1000
OF_ORIGINAL, OF_PIXELS = 0, 1
EFFORT_OPTION = 0
SAMPLE_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}
CUSTOM, STANDARD, P3_PRIMARIES, SRGB_CURVE, GAMMA_CURVE = 2, 1, 11, 13, 65535


class BasicInfo(ctypes.Structure):
    _fields_ = (
        ("have_container", c_int),
        ("width", c_uint32),
        ("height", c_uint32),
        ("bits", c_uint32),
        ("exponent_bits", c_uint32),
        ("tone_mapping", c_uint32 * 4),
        ("uses_original_profile", c_int),
        ("preview_animation_and_orientation", c_int * 3),
        ("color_channels", c_uint32),
        ("extra_channels", c_uint32),
        ("alpha_bits", c_uint32),
        ("alpha_exponent_bits", c_uint32),
        ("alpha_premultiplied", c_int),
        ("rest", c_uint32 * 33),
    )


class PixelFormat(ctypes.Structure):
    _fields_ = (("channels", c_uint32), ("type", c_int), ("order", c_int), ("align", c_size_t))


class ColorEncoding(ctypes.Structure):
    _fields_ = (
        ("model", c_int),
        ("white", c_int),
        ("white_xy", c_double * 2),
        ("primaries", c_int),
        ("primaries_xy", c_double * 6),
        ("curve", c_int),
        ("gamma", c_double),
        ("intent", c_int),
    )


def is_available() -> bool:
    """Not where imagecodecs links libjxl statically."""
    return hasattr(_library(), "JxlDecoderGetColorAsICCProfile")


def decode(data: bytes) -> tuple[Pixels, bytes, BasicInfo]:
    """The first frame, upright, with the ICC profile of those pixels."""
    info, icc = BasicInfo(), b""
    with _coder("Decoder") as decoder:
        _call("DecoderSubscribeEvents", decoder, COLOR_KNOWN | PIXELS_DONE)
        _call("DecoderSetInput", decoder, data, c_size_t(len(data)))
        while (event := _library().JxlDecoderProcessInput(decoder)) != PIXELS_DONE:
            if event == COLOR_KNOWN:
                _call("DecoderGetBasicInfo", decoder, byref(info))
                widened = _widen_if_profile_is_lost(decoder, info)
                icc = _profile(decoder)
            elif event == NEED_PIXEL_BUFFER:
                integers = np.uint16 if info.bits > 8 or widened else np.uint8
                shape = info.height, info.width, info.color_channels + (info.alpha_bits > 0)
                pixels = np.empty(shape, np.float32 if info.exponent_bits else integers)
                _call("DecoderSetImageOutBuffer", decoder, *_buffer(pixels))
            else:
                raise ValueError("it ends too soon" if event == NEED_MORE else "bad JPEG XL data")
    return pixels, icc, info


def encode(pixels: Pixels, color_space: str, quality: int, effort: int) -> bytes:
    """A JPEG XL container. Quality 100 is lossless."""
    library, info = _library(), BasicInfo()
    library.JxlEncoderInitBasicInfo(byref(info))
    info.height, info.width, channels = pixels.shape
    info.bits, info.uses_original_profile = 8 * pixels.itemsize, quality == 100
    if channels == 4:
        info.extra_channels, info.alpha_bits = 1, info.bits
    with _coder("Encoder") as encoder:
        _call("EncoderUseContainer", encoder, True)
        _call("EncoderSetBasicInfo", encoder, byref(info))
        _call("EncoderSetColorEncoding", encoder, byref(_color_encoding(color_space)))
        frame = c_void_p(library.JxlEncoderFrameSettingsCreate(encoder, None))
        _call("EncoderFrameSettingsSetOption", frame, EFFORT_OPTION, ctypes.c_int64(effort))
        distance = library.JxlEncoderDistanceFromQuality(c_float(quality))
        _call("EncoderSetFrameDistance", frame, c_float(distance))
        _call("EncoderSetFrameLossless", frame, quality == 100)
        _call("EncoderAddImageFrame", frame, *_buffer(pixels))
        library.JxlEncoderCloseInput(encoder)
        return b"".join(_output(encoder))


@cache
def _library() -> ctypes.CDLL:
    from imagecodecs import _jpegxl

    library = ctypes.CDLL(_jpegxl.__file__)
    if hasattr(library, "JxlDecoderCreate"):
        for name in ("Decoder", "Encoder", "EncoderFrameSettings", "ThreadParallelRunner"):
            getattr(library, f"Jxl{name}Create").restype = c_void_p
        library.JxlEncoderDistanceFromQuality.restype = c_float
    return library


def _call(name: str, *arguments: Any) -> None:
    if getattr(_library(), f"Jxl{name}")(*arguments) != SUCCESS:
        raise ValueError(f"libjxl failed in {name}")


@contextmanager
def _coder(kind: str) -> Iterator[c_void_p]:
    library = _library()
    threads = c_size_t(library.JxlThreadParallelRunnerDefaultNumWorkerThreads())
    runner = c_void_p(library.JxlThreadParallelRunnerCreate(None, threads))
    coder = c_void_p(getattr(library, f"Jxl{kind}Create")(None))
    if not runner or not coder:
        raise MemoryError
    try:
        _call(f"{kind}SetParallelRunner", coder, library.JxlThreadParallelRunner, runner)
        yield coder
    finally:
        getattr(library, f"Jxl{kind}Destroy")(coder)
        library.JxlThreadParallelRunnerDestroy(runner)


def _buffer(pixels: Pixels) -> tuple[Any, c_void_p, c_size_t]:
    layout = PixelFormat(pixels.shape[2], SAMPLE_TYPES[pixels.dtype.name])
    return byref(layout), c_void_p(pixels.ctypes.data), c_size_t(pixels.nbytes)


def _widen_if_profile_is_lost(decoder: c_void_p, info: BasicInfo) -> bool:
    """Lossy pixels cannot be decoded to an ICC profile, and by default would be cut to sRGB."""
    is_described = _library().JxlDecoderGetColorAsEncodedProfile(decoder, OF_ORIGINAL, None)
    if info.uses_original_profile or is_described == SUCCESS:
        return False
    if info.color_channels == 3:
        _call("DecoderSetPreferredColorProfile", decoder, byref(_color_encoding("prophoto")))
    return True


def _profile(decoder: c_void_p) -> bytes:
    size = c_size_t()
    _call("DecoderGetICCProfileSize", decoder, OF_PIXELS, byref(size))
    profile = ctypes.create_string_buffer(size.value)
    _call("DecoderGetColorAsICCProfile", decoder, OF_PIXELS, profile, size)
    return profile.raw


def _color_encoding(color_space: str) -> ColorEncoding:
    space = COLOR_SPACES[color_space]
    return ColorEncoding(
        white=STANDARD if space.white == D65 else CUSTOM,
        white_xy=space.white,
        primaries={"srgb": STANDARD, "display-p3": P3_PRIMARIES}.get(color_space, CUSTOM),
        primaries_xy=tuple(number for point in space.primaries for number in point),
        curve=SRGB_CURVE if space.transfer == SRGB.transfer else GAMMA_CURVE,
        gamma=1 / space.transfer.gamma,
        intent=1,
    )


def _output(encoder: c_void_p) -> Iterator[bytes]:
    chunk = ctypes.create_string_buffer(1 << 20)
    status = NEED_MORE
    while status == NEED_MORE:
        position, room = c_void_p(ctypes.addressof(chunk)), c_size_t(len(chunk))
        status = _library().JxlEncoderProcessOutput(encoder, byref(position), byref(room))
        yield chunk.raw[: len(chunk) - room.value]
    if status != SUCCESS:
        raise ValueError("libjxl failed to encode")
