"""Keeping text plain where Qt would read it as markup, and wording that several places share."""

import html
import textwrap
from functools import lru_cache

TOOLTIP_COLUMNS = 60


@lru_cache(1024)
def tooltip(text: str) -> str:
    """Wrapped here, because Qt would wrap it to a narrow column that covers the controls."""
    lines = "\n".join(textwrap.fill(line, TOOLTIP_COLUMNS) for line in text.splitlines())
    return f'<p style="white-space: pre">{html.escape(lines)}</p>'


def caption(text: str) -> str:
    """For a menu or button, where & marks a key and a tab starts a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


_CHOICE_TITLES = {
    "camera": "Like the camera's",
    "basic": "Basic",
    "thing": "Thing",
    "linear": "Linear gradient",
    "radial": "Radial gradient",
    "luminance": "Similar brightness",
    "lumachrome": "Similar colour",
    "overexposure": "Too bright (circle it)",
    "underexposure": "Too dark (circle it)",
    "gaussian": "Soft",
    "reinhard": "Photographic",
    "log": "Logarithmic",
    "power": "Power",
    "auto": "Automatic",
    "keep": "Keep the photo's",
    "scale": "Scale with light",
    "toned": "The model's toning",
    "all": "Colour and light",
    "color": "Colour only",
    "lightness": "Light only",
}


def choice_title(choice: str) -> str:
    """A photographer's words for one of a setting's choices."""
    return _CHOICE_TITLES.get(choice, choice.capitalize())
