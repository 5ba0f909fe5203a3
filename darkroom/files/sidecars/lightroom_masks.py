"""Lightroom's gradients, and its sky and subject masks, as regions."""

import math
from typing import Any
from xml.etree.ElementTree import Element

from darkroom.edit.keys import setting_at

CRS = "{http://ns.adobe.com/camera-raw-settings/1.0/}"
_SLIDERS = {
    "LocalExposure2012": ("exposure", 4),
    "LocalContrast2012": ("contrast", 0.6),
    **{f"Local{name}2012": (name.lower(), 1)
       for name in ("Highlights", "Shadows", "Whites", "Blacks", "Clarity")},
    **{f"Local{name}": (name.lower(), 1)
       for name in ("Temperature", "Tint", "Saturation", "Dehaze", "Texture")},
    "LocalSharpness": ("sharpen", 1),
}  # fmt: skip
_KINDS = {"1": "subject", "2": "sky"}
Fields = dict[str, str]
Selector = dict[str, Any]


def regions_in(root: Element) -> tuple[list[dict[str, Any]], bool]:
    """In the edit file's form, and whether any was left out. Half a mask would be a wrong one."""
    regions, is_short = [], False
    for element in root.iter():
        own = _fields(element)
        if own.get("What") != "Correction" or not _is_on(own, "CorrectionActive"):
            continue
        masks = [one for one in map(_fields, element.iter()) if one.get("What", "")[:5] == "Mask/"]
        masks = [one for one in masks if _is_on(one, "MaskActive")]
        selectors = [*filter(None, map(_selector, masks))]
        ranges = map(_fields, element.iter(f"{CRS}CorrectionRangeMask"))
        if len(selectors) < max(len(masks), 1) or any(
            one.get("Type", "0") != "0" for one in ranges
        ):
            is_short = True
            continue
        pairs = zip(masks[1:], selectors[1:], strict=True)
        terms = [{**one, "op": _operation(mask)} for mask, one in pairs]
        name = own.get("CorrectionName") or selectors[0].get("select", "gradient").capitalize()
        regions.append({**selectors[0], **_adjustments(own), "combine": terms, "name": name[:200]})
    return regions, is_short


def _fields(element: Element) -> Fields:
    """A setting may be written as an attribute or as a child."""
    found = {**element.attrib, **{one.tag: (one.text or "").strip() for one in element}}
    return {name.removeprefix(CRS): value for name, value in found.items()}


def _is_on(fields: Fields, name: str, usual: str = "true") -> bool:
    return fields.get(name, usual).lower() == "true"


def _number(fields: Fields, name: str, usual: float = 0) -> float:
    try:
        if math.isfinite(value := float(fields.get(name) or usual)):
            return value
    except ValueError:
        pass
    raise ValueError(f"{name} is not a number")


def _operation(mask: Fields) -> str:
    """Lightroom intersects by subtracting the inverse, which is as true of ours."""
    return "subtract" if mask.get("MaskBlendMode") == "1" else "add"


def _selector(mask: Fields) -> Selector | None:
    def at(x: str, y: str) -> list[float]:
        return [min(max(_number(mask, name), -50), 50) for name in (x, y)]

    invert = _is_on(mask, "MaskInverted", "false")
    if mask["What"] == "Mask/Image" and mask.get("MaskSubType") in _KINDS:
        return {"select": _KINDS[mask["MaskSubType"]], "invert": invert}
    if mask["What"] == "Mask/Gradient":
        stroke = {"brush": "linear", "points": [at("FullX", "FullY"), at("ZeroX", "ZeroY")]}
        return {"strokes": [stroke], "invert": invert}
    if mask["What"] != "Mask/CircularGradient":
        return None
    (left, top), (right, bottom) = at("Left", "Top"), at("Right", "Bottom")
    x, y, across, down = (left + right) / 2, (top + bottom) / 2, right - left, bottom - top
    turn = math.radians(_number(mask, "Angle"))
    cos, sin = math.cos(turn) / 2, math.sin(turn) / 2
    points = [[x, y], [x + across * cos, y + across * sin], [x - down * sin, y + down * cos]]
    feather = min(max(_number(mask, "Feather", 50) / 100, 0), 1)
    return {
        "strokes": [{"brush": "radial", "points": points, "feather": feather}],
        # Before there were masks, a radial filter worked outside unless it was flipped.
        "invert": invert if "MaskInverted" in mask else not _is_on(mask, "Flipped", "false"),
    }


def _adjustments(correction: Fields) -> dict[str, Any]:
    amount, found = _number(correction, "CorrectionAmount", 1), dict[str, Any]()
    for theirs, (ours, scale) in _SLIDERS.items():
        setting, value = setting_at(f"regions.0.{ours}"), _number(correction, theirs)
        found[ours] = round(min(max(amount * scale * value, setting.low), setting.high), 3)
    noise = min(max(amount * _number(correction, "LocalLuminanceNoise"), 0), 1)
    return found | {"denoise": {"luminance": round(noise, 3)}}
