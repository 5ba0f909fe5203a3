"""What is painted on a photo."""

from dataclasses import dataclass

from darkroom.edit.settings import choice, flag, number, numbers, points, section, sections, text

Points = tuple[tuple[float, float], ...]
MOST_POINTS = 20_000
PICKING = ("basic", "thing", "luminance", "lumachrome", "overexposure", "underexposure")
"""The brushes whose effect depends on the photo."""
GRADIENT_POINTS = {"linear": 2, "radial": 3}
EXACT = ("eraser", "paint")


@dataclass(frozen=True)
class Path:
    points: Points = points(
        -100, 100, "Points", "[x, y] as fractions of the upright, uncropped photo.", MOST_POINTS
    )
    radius: float = number(
        0.01, 0, 1, "Size", "The brush's radius, as a fraction of the longer side.",
        span=(0.002, 0.15),
    )  # fmt: skip


@dataclass(frozen=True)
class Stroke(Path):
    brush: str = choice(
        (*PICKING, *GRADIENT_POINTS, *EXACT),
        "Brush",
        "What it picks: what runs on from it, the thing under it, all of like brightness or "
        "colour, the brightest or darkest inside a loop, a gradient, or exactly what it covers.",
    )
    extent: float = number(
        0, -1, 1, "Extent", "For the thing brush: -1 is a part, 0 the whole and 1 all such things."
    )
    feather: float = number(
        0.5, 0, 1, "Feather", "The share of a radial gradient, eraser or paint that fades."
    )
    similarity: float = number(
        10, 1, 60, "Similarity", "How far from the stroke's tone or colour a pixel may be.",
        unit="ΔE", symbol="σ",
    )  # fmt: skip
    falloff: str = choice(("gaussian", "hard"), "Falloff", "How the pick ends at that distance.")
    level: float | None = number(
        None, 0, 100, "Level",
        "The L* in the unedited photo past which an exposure brush picks. "
        "The window fixes it when the loop is drawn.",
    )  # fmt: skip
    exclude: bool = flag(False, "Not this", "Keeps what is under it out of the region.")
    name: str = text("Name", "Shown in the list of strokes.")
    visible: bool = flag(True, "Visible", "A hidden stroke picks nothing.")

    def __post_init__(self) -> None:
        needed = GRADIENT_POINTS.get(self.brush)
        if needed and len(self.points) != needed:
            raise ValueError(f"points: a {self.brush} gradient needs {needed}")


@dataclass(frozen=True)
class Answer:
    question: str = text("Question", "A digest of what was asked.")
    map: str = text("Map", "Where the thing is, as a small PNG in base64.", most=200_000)


@dataclass(frozen=True)
class Found:
    """What the vision model found for a region, stored so that the model is not needed again."""

    photo: str = text(
        "Photo", "A tiny picture that says which photo these answers are for.", most=999
    )
    answers: tuple[Answer, ...] = sections(Answer, "Answers", "One for each question.", 1001)


@dataclass(frozen=True)
class Touch(Path):
    """One pass of the dodge or burn brush."""

    brush: str = choice(("dodge", "burn"), "Brush", "Dodge lightens, and burn darkens.")
    strength: float = number(0.25, 0, 2, "Strength", "What one pass adds.", unit="stops")
    pressures: tuple[float, ...] = numbers(
        0, 1, "Pressures", "Pen pressure at each point. Empty for a mouse.", MOST_POINTS
    )

    def __post_init__(self) -> None:
        if self.pressures and len(self.pressures) != len(self.points):
            raise ValueError("pressures needs one number for each point")


@dataclass(frozen=True)
class DodgeBurn:
    enabled: bool = flag(True, "Dodge and burn", "Switches them on or off.")
    amount: float = number(1, 0, 2, "Amount", "Scales every pass.")
    strokes: tuple[Touch, ...] = sections(
        Touch, "Strokes", "The passes, which add up.", 2000, refits=True
    )


@dataclass(frozen=True)
class SensorPath(Path):
    orientation: int | None = number(
        None, 1, 8, "Orientation",
        "EXIF's, of the photo that it was drawn on. On a photo that is turned otherwise, "
        "it keeps its place on the sensor.",
        whole=True,
    )  # fmt: skip


@dataclass(frozen=True)
class Repair(SensorPath):
    source: Points = points(
        -100, 100, "Source", "Where its first point is taken from. Empty, that is found.", 1
    )
    clone: bool = flag(False, "Clone", "Copies the source as it is, not blended to its new place.")
    feather: float = number(0.3, 0, 1, "Feather", "How far past its radius it fades, in radii.")
    opacity: float = number(1, 0, 1, "Opacity", "Under 1, some of what was there shows through.")


@dataclass(frozen=True)
class Heal:
    enabled: bool = flag(True, "Heal", "Switches every repair on or off.")
    strokes: tuple[Repair, ...] = sections(Repair, "Strokes", "Spots and lines to remove.", 2000)


@dataclass(frozen=True)
class Removal(SensorPath):
    brush: str = choice(
        ("thing", "paint"), "Brush", "The thing or wire under it, or exactly what it covers."
    )
    shadow: bool = flag(
        True, "With its shadow", "A thing's shadow or reflection goes too, where that can be told."
    )
    attempt: int = number(0, 0, 9999, "Attempt", "Each number gives another fill.", whole=True)
    sources: tuple[Path, ...] = sections(
        Path, "Sources", "Strokes over where to take from. With none, that is found.", 100
    )
    found: Found | None = section(Found, "Found", "Filled in by Darkroom.", optional=True)


@dataclass(frozen=True)
class Remove:
    enabled: bool = flag(True, "Remove", "Switches every removal on or off.")
    strokes: tuple[Removal, ...] = sections(Removal, "Strokes", "What to remove, in order.", 500)
    dust: bool = flag(False, "Remove dust", "Finds and heals the sensor's spots in smooth areas.")
    keep: Points = points(0, 1, "Keep", "Spots of dust that were found, and are to stay.", 1000)
    found: Found | None = section(Found, "Found", "The dust, filled in by Darkroom.", optional=True)

    @property
    def held(self) -> list[Found | None]:
        return [self.found, *(one.found for one in self.strokes)]

    @property
    def is_used(self) -> bool:
        return self.enabled and (self.dust or any(one.points for one in self.strokes))


@dataclass(frozen=True)
class Propagation:
    enabled: bool = flag(True, "Regions", "Switches every region on or off.")
    hold_rest: bool = flag(
        True, "Hold the rest", "A stroke selects the thing under it and leaves everything else."
    )
    alpha: float = number(
        2, 0.5, 4, "Edge sensitivity", "How firmly edges stop a stroke.", symbol="α"
    )
    smoothness: float = number(
        0.2, 0.01, 10, "Smoothness", "Smoothness against obedience to the strokes.",
        symbol="λ", span=(0.01, 2),
    )  # fmt: skip
