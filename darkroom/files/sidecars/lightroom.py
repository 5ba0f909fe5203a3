"""Lightroom's and Camera Raw's settings, as the nearest of our own."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from darkroom.edit.grade import HUES
from darkroom.edit.keys import put, setting_at
from darkroom.edit.plain import MOST_REGIONS, PlainEdit
from darkroom.errors import DarkroomError
from darkroom.files.metadata.xmp import read_packet
from darkroom.files.sidecars.lightroom_masks import CRS, regions_in

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_SLIDERS = {
    "Exposure2012": ("light.exposure", 1),
    "Contrast2012": ("light.contrast", 0.006),
    **{f"{name}2012": (f"light.{name.lower()}", 0.01)
       for name in ("Highlights", "Shadows", "Whites", "Blacks")},
    **{name: (f"light.{name.lower()}", 0.01) for name in ("Saturation", "Vibrance", "Dehaze")},
    "Clarity2012": ("light.clarity", 0.01),
    "Texture": ("light.texture", 0.01),
    "IncrementalTemperature": ("light.temperature", 0.01),
    "IncrementalTint": ("light.tint", 0.01),
    **{
        f"{theirs}{hue.capitalize()}": (f"grade.mixer.{hue}.{ours}", 0.01)
        for hue in HUES
        for theirs, ours in (
            ("HueAdjustment", "hue"), ("SaturationAdjustment", "saturation"),
            ("LuminanceAdjustment", "lightness"), ("GrayMixer", "grey"),
        )
    },
}  # fmt: skip
_BEFORE_2012 = {
    "Exposure": ("light.exposure", 1),
    "HighlightRecovery": ("light.highlights", -0.01),
    "FillLight": ("light.shadows", 0.01),
    "Clarity": ("light.clarity", 0.01),
}
_WITH_THEIR_FIRST = (
    {
        "PostCropVignetteAmount": ("vignette.amount", 0.01),
        "PostCropVignetteMidpoint": ("vignette.midpoint", 0.01),
        "PostCropVignetteFeather": ("vignette.feather", 0.01),
        "PostCropVignetteRoundness": ("vignette.roundness", 0.01),
    },
    {
        "Sharpness": ("sharpen.amount", 1 / 150),
        "SharpenRadius": ("sharpen.radius", 1),
        "SharpenEdgeMasking": ("sharpen.masking", 0.01),
    },
    {"GrainAmount": ("look.grain_amount", 0.01), "GrainSize": ("look.grain_size", 0.04)},
    {"VignetteAmount": ("lens.vignetting", 0.007)},
)
_TONING = {
    "shadows": "SplitToningShadow{}",
    "highlights": "SplitToningHighlight{}",
    "midtones": "ColorGradeMidtone{}",
}
_NOT_CARRIED = {
    "noise reduction": "LuminanceSmoothing|ColorNoiseReduction",
    "calibration": "(Red|Green|Blue)(Hue|Saturation)|ShadowTint",
    "the balance and luminance of the toning": r"SplitToningBalance|ColorGrade\w+Lum",
    "spot removal": "Retouch(Areas|Info)|RedEyeInfo",
    "the crop and perspective": "HasCrop|Perspective(Upright|Vertical|Horizontal|Rotate)",
    "lens corrections": "LensProfileEnable|LensManualDistortionAmount|Defringe(Purple|Green)Amount",
    "the profile": "Look|CameraProfile|LookTable|RGBTable",
    "automatic tones": "Auto(Tone|Exposure|Brightness|Contrast|Shadows|GrayscaleMix)",
    "point colours": "PointColors",
}
_NOTHING = re.compile(
    r"(?i)[-+0.]*|false|embedded|adobe (standard|color)|default color|[-1.0, ]+,[-1.0, ]+"
)
_MONOCHROME = re.compile(r"(?i)monochrom|b&w|acros|grayscale")
_MONOCHROME_PROFILE = "ProfileIsMonochrome"
_STEPS = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class Imported:
    name: str
    edit: PlainEdit
    left_out: tuple[str, ...]

    @property
    def caveat(self) -> str:
        missing = f" Not carried: {', '.join(self.left_out)}." if self.left_out else ""
        return f"{self.name} is close to Lightroom's result, not identical.{missing}"


def is_preset(path: Path) -> bool:
    return path.suffix.lower() == ".xmp"


def read_preset(path: Path) -> Imported:
    try:
        packet = read_packet(path)
        theirs = _settings(root := ElementTree.fromstring(packet[: packet.rfind(">") + 1]))
        if not theirs:
            raise DarkroomError(f"{path}: it holds no Lightroom or Camera Raw settings")
        regions, lacks_masks = regions_in(root)
        edit = put(_translated(theirs), "regions", regions[:MOST_REGIONS])
    except OSError as error:
        raise DarkroomError(f"{path}: {error.strerror}") from error
    except ElementTree.ParseError as error:
        cause = f"it is damaged or cut short at line {error.position[0]}"
        raise DarkroomError(f"{path}: not a readable preset ({cause})") from None
    except ValueError as error:
        raise DarkroomError(f"{path}: not a readable preset ({str(error)[:80]})") from None
    used = [name for name, values in theirs.items() if not all(map(_NOTHING.fullmatch, values))]
    left_out = [
        what
        for what, names in _NOT_CARRIED.items()
        if any(re.fullmatch(names, one) for one in used)
    ]
    if lacks_masks:
        left_out.append("painted and range masks")
    if edit.raw.kelvin:
        left_out.append("white balance, except on a RAW")
    name = " ".join(theirs.get("Name", [""])[0].split())[:80]
    return Imported(name or path.stem, edit, tuple(left_out))


def _settings(root: ElementTree.Element) -> dict[str, list[str]]:
    """Only the outermost, since a mask or a profile has settings of the same names."""
    found: dict[str, list[str]] = {}
    for rdf in root.iter(f"{_RDF}RDF"):
        for description in rdf:
            found |= {name: [value] for name, value in description.attrib.items()}
            for element in description:
                texts = [text.strip() for text in element.itertext() if text.strip()]
                names = [one.get(f"{CRS}Name", one.get(f"{CRS}What", "")) for one in element.iter()]
                found[element.tag] = texts or [*filter(None, names)] or [""]
                if element.tag == f"{CRS}Look" and _is_monochrome(element):
                    found[f"{CRS}{_MONOCHROME_PROFILE}"] = ["True"]
    return {name.removeprefix(CRS): one for name, one in found.items() if name.startswith(CRS)}


def _is_monochrome(profile: ElementTree.Element) -> bool:
    said = [(one.tag, one.text or "") for one in profile.iter()]
    said += [pair for one in profile.iter() for pair in one.attrib.items()]
    return any(
        (name == f"{CRS}ConvertToGrayscale" and value.strip().lower() == "true")
        or (name == f"{CRS}Name" and _MONOCHROME.search(value))
        for name, value in said
    )


def _number(text: str, name: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise ValueError(f"{name} is not a number")


def _goes_by_old(theirs: dict[str, list[str]], old: Iterable[str], new: Iterable[str]) -> bool:
    """A file may hold the settings of both processes, and then its version says which count."""
    is_before_2012 = re.match(r"[0-5]\.|6\.[0-5]", theirs.get("ProcessVersion", [""])[0])
    return not theirs.keys().isdisjoint(old) and bool(
        is_before_2012 or theirs.keys().isdisjoint(new)
    )


def _translated(theirs: dict[str, list[str]]) -> PlainEdit:
    def number(name: str, default: float = 0) -> float:
        return _number(theirs[name][0], name) if theirs.get(name, [""])[0] else default

    newer = [name for name in _SLIDERS if name.endswith("2012")]
    is_old = _goes_by_old(theirs, (*_BEFORE_2012, "Brightness", "Contrast", "Shadows"), newer)
    groups = [
        {name: one for name, one in _SLIDERS.items() if not (is_old and name in newer)},
        *[_BEFORE_2012] * is_old,
        *(one for one in _WITH_THEIR_FIRST if number(next(iter(one)))),
    ]
    ours = {
        key: number(name) * scale
        for group in groups
        for name, (key, scale) in group.items()
        if name in theirs
    }
    if is_old:  # These were not 0 at rest.
        ours["light.exposure"] = ours.get("light.exposure", 0) + (
            number("Brightness", 50) - 50
        ) / 100 * bool(number("Brightness"))
        ours["light.contrast"] = (number("Contrast", 25) - 25) * 0.006 * bool(number("Contrast"))
        ours["light.blacks"] = (5 - number("Shadows", 5)) * 0.02 * bool(number("Shadows"))
    if (
        theirs.get("WhiteBalance", ["As Shot"])[0] not in ("As Shot", "Auto")
        and number("Temperature") > 1000
    ):
        ours |= {"raw.kelvin": number("Temperature"), "raw.tint": number("Tint")}
    for wheel, name in _TONING.items():
        tint = sum(
            (number(one.format("Saturation")) or number(one.format("Sat")))
            / 100
            * np.exp(1j * np.radians(number(one.format("Hue"))))
            for one in (name, "ColorGradeGlobal{}")
        )
        if tint:
            ours |= {
                f"grade.{wheel}.hue": np.degrees(np.angle(tint)) % 360,
                f"grade.{wheel}.strength": abs(tint),
            }
    switches = (theirs.get(name, [""])[0] for name in ("ConvertToGrayscale", _MONOCHROME_PROFILE))
    is_grey = "true" in map(str.lower, switches) or any(
        _MONOCHROME.search(theirs.get(name, [""])[0]) for name in ("CameraProfile", "Treatment")
    )
    edit = put(PlainEdit(), "grade.monochrome", is_grey)
    for key, value in ours.items():
        setting = setting_at(key)
        edit = put(
            edit,
            key,
            round(min(max(float(value), setting.low), setting.high), 0 if setting.whole else 3),
        )
    has_old_curve = _goes_by_old(theirs, ["ToneCurve"], ["ToneCurvePV2012"])
    name = "ToneCurve" if has_old_curve else "ToneCurvePV2012"
    for key, curve in _curves(theirs, name, number).items():
        edit = put(edit, key, curve)
    return edit


def _point(text: str, curve: str) -> tuple[float, float]:
    x, _, y = text.partition(",")
    try:
        return _number(x, curve), _number(y, curve)
    except ValueError:
        raise ValueError(f"a point of {curve} is {text[:20]!r}, and not two numbers") from None


def _curves(
    theirs: dict[str, list[str]], name: str, number: Callable[..., float]
) -> dict[str, Any]:
    curves = {}
    for channel in ("", "Red", "Green", "Blue"):
        pairs = dict(_point(one, name + channel) for one in theirs.get(name + channel, []) if one)
        points = np.clip(np.reshape(sorted(pairs.items()), (-1, 2)) / 255, 0, 1)
        bends = [
            number(f"Parametric{part}") for part in ("Shadows", "Darks", "Lights", "Highlights")
        ]
        if not channel and any(bends):
            splits = (
                number(f"Parametric{part}Split", usual) / 100
                for part, usual in (("Shadow", 25), ("Midtone", 50), ("Highlight", 75))
            )
            middles = [(low + high) / 2 for low, high in pairwise([0, *sorted(splits), 1])]
            bent = _STEPS + np.interp(_STEPS, [0, *middles, 1], np.array([0, *bends, 0]) * 0.0012)
            points = np.column_stack(
                [_STEPS, np.interp(bent, *points.T) if len(points) else bent]
            ).clip(0, 1)
        if len(points) and np.abs(points[:, 0] - points[:, 1]).max() > 1e-3:
            # Lightroom's curve is flat beyond its outermost points.
            ends = {0.0: points[0, 1], 1.0: points[-1, 1]} | dict(points.round(4).tolist())
            curves[f"grade.{channel.lower()}_curve".replace("._", ".")] = [
                [x, float(y)] for x, y in sorted(ends.items())
            ][:32]
    return curves
