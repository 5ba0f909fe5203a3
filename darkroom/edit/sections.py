"""The settings of each stage."""

from dataclasses import dataclass, replace
from itertools import pairwise

from darkroom.edit.grade import Grade
from darkroom.edit.measurements import LookMeasurements, PaletteMeasurements
from darkroom.edit.selections import MOST_STROKES, Selection
from darkroom.edit.settings import choice, flag, names, number, points, section, sections, text
from darkroom.edit.strokes import Found, Points, Stroke

Model = str | tuple[str, ...] | None


@dataclass(frozen=True)
class Adjustments:
    """The sliders that the whole photo and each region have."""

    exposure: float = number(
        0, -10, 10, "Exposure", "Brightens or darkens.", unit="stops", span=(-4, 4)
    )
    contrast: float = number(0, -1, 1, "Contrast", "Spreads tones away from middle grey.")
    saturation: float = number(0, -1, 1, "Saturation", "-1 is black and white.")
    temperature: float = number(0, -1, 1, "Temperature", "From cool blue to warm yellow.")
    tint: float = number(0, -1, 1, "Tint", "From green to magenta.")
    highlights: float = number(
        0, -1, 1, "Highlights", "Moves the light areas, and keeps their detail."
    )
    shadows: float = number(0, -1, 1, "Shadows", "Moves the dark areas, and keeps their detail.")
    whites: float = number(0, -1, 1, "Whites", "Moves the lightest tones.")
    blacks: float = number(0, -1, 1, "Blacks", "Moves the darkest tones.")
    vibrance: float = number(
        0, -1, 1, "Vibrance", "Saturation for pale colours, and little for skin."
    )
    dehaze: float = number(0, -1, 1, "Dehaze", "Clears haze, or adds it.")
    protect_whites: float = number(
        0, 0, 1, "Protect whites", "Under exposure, clouds stay white and bright colours stay rich."
    )
    clarity: float = number(0, -1, 1, "Clarity", "Brings out shapes and relief, or calms them.")
    texture: float = number(0, -1, 1, "Texture", "Brings out fine detail, or softens pores.")


@dataclass(frozen=True)
class Light(Adjustments):
    enabled: bool = flag(True, "Light", "Switches these sliders on or off.")


@dataclass(frozen=True)
class Denoise:
    enabled: bool = flag(True, "Noise", "Switches noise reduction on or off.")
    luminance: float = number(0, 0, 1, "Luminance", "Smooths grainy noise.")
    color: float = number(0, 0, 1, "Colour", "Smooths coloured speckles.")


@dataclass(frozen=True)
class Sharpen:
    enabled: bool = flag(True, "Sharpening", "Switches sharpening on or off.")
    amount: float = number(0, 0, 1, "Sharpening", "Crisps edges and detail, but not noise.")
    radius: float = number(1, 0.5, 3, "Radius", "The size of what is sharpened.", unit="pixels")
    masking: float = number(0, 0, 1, "Masking", "Keeps sharpening to the stronger edges.")


@dataclass(frozen=True)
class ZoneAdjustment:
    zone: int = number(0, -40, 40, "Zone", "Stops above the photo's average light.", whole=True)
    exposure: float = number(0, -3, 3, "Exposure", "Added to the zone's own.", unit="stops")


@dataclass(frozen=True)
class Zones:
    enabled: bool | None = flag(None, "Zones", "Tone mapping. Unset, it is on for HDR files only.")
    curve: str = choice(
        ("reinhard", "log", "power"), "Curve", "The curve that gives each zone its exposure."
    )
    key: float = number(0, -3, 3, "Key", "From a dark print to a bright one.", unit="stops")
    adjustments: tuple[ZoneAdjustment, ...] = sections(
        ZoneAdjustment, "Adjustments", "Changes to single zones.", 81
    )


@dataclass(frozen=True)
class Box:
    left: float = number(0, 0, 1, "Left", "A fraction of the width.")
    top: float = number(0, 0, 1, "Top", "A fraction of the height.")
    right: float = number(1, 0, 1, "Right", "A fraction of the width.")
    bottom: float = number(1, 0, 1, "Bottom", "A fraction of the height.")

    def __post_init__(self) -> None:
        if self.left >= self.right:
            raise ValueError("left must be less than right")
        if self.top >= self.bottom:
            raise ValueError("top must be less than bottom")


@dataclass(frozen=True)
class Crop(Box):
    angle: float = number(
        0, -45, 45, "Straighten",
        "Turns the photo clockwise behind the crop, which shrinks if it must.", unit="°",
    )  # fmt: skip
    vertical: float = number(0, -1, 1, "Vertical", "Above 0 widens the top, as a building needs.")
    horizontal: float = number(0, -1, 1, "Horizontal", "Above 0 enlarges the right side.")
    turns: int = number(0, 0, 3, "Rotate", "Quarter turns clockwise, after the crop.", whole=True)
    flip: bool = flag(False, "Flip", "Mirrors left and right, after the turns.")
    enabled: bool = flag(True, "Crop", "Switches all of this on or off.")
    aspect: float | None = number(
        None, 1, 100, "Aspect ratio",
        "The longer side over the shorter, on any photo. The crop keeps its centre and its area.",
    )  # fmt: skip


@dataclass(frozen=True)
class Vignette:
    enabled: bool = flag(True, "Vignette", "Switches it on or off.")
    amount: float = number(0, -1, 1, "Amount", "Darkens the corners of the crop, or lightens them.")
    midpoint: float = number(0.5, 0, 1, "Midpoint", "How far from the middle it lies.")
    feather: float = number(0.5, 0, 1, "Feather", "How gradually it comes on.")
    roundness: float = number(
        0, -1, 1, "Roundness", "From the frame's shape, by an oval, to a circle."
    )


@dataclass(frozen=True)
class Look:
    enabled: bool = flag(True, "Look", "Switches the look on or off.")
    model: Model = names("Model", "A photo, a saved look or a built-in name. A list is averaged.")
    area: Box | None = section(
        Box, "Area", "The part of the model to use. Unset, all but its border.", optional=True
    )
    amount: float = number(1, 0, 1.5, "Amount", "How much of the whole look.")
    tone: float = number(1, 0, 1.5, "Tone", "How much of the model's light and shade.")
    texture: float = number(1, 0, 1.5, "Texture", "How much of the model's local contrast.")
    sharpness: float = number(1, 0, 1.5, "Sharpness", "How much of its crispness or soft focus.")
    grain: float = number(1, 0, 2, "Grain", "How much of the model's grain.")
    color: str = choice(
        ("auto", "keep", "scale", "toned"),
        "Colour",
        "Keep the photo's colours, scale them with lightness, or take the model's toning. "
        "Auto tones for a monochrome model, and otherwise keeps.",
    )
    restraint: float = number(
        0, 0, 1, "Restraint", "Keeps faces and whites in their own key, whatever the model's."
    )
    keep_key: bool = flag(
        False, "Keep the time of day", "Restraint also keeps a sunny photo light and a dusk dark."
    )
    protect_skin: float = number(0.8, 0, 1, "Protect skin", "Keeps added texture off faces.")
    blend_model: Model = names("Second model", "A second look, to blend with the first.")
    blend: float = number(0.5, 0, 1, "Blend", "From the first look to the second.")
    curve: Points = points(0, 1, "Curve", "[in, out] for the base layer's L* / 100.", 32)
    detail: float = number(0, -1, 1, "Detail", "Scales the detail layer everywhere.")
    textureness: float = number(
        0, -1, 1, "Textureness", "Brings out texture where there is little, or evens it away."
    )
    sharpen_fine: float = number(0, -1, 1, "Fine", "Softens or sharpens the finest octave.")
    sharpen_medium: float = number(0, -1, 1, "Medium", "Softens or sharpens the second octave.")
    sharpen_coarse: float = number(0, -1, 1, "Coarse", "Softens or sharpens the third octave.")
    grain_amount: float = number(0, 0, 1, "Add grain", "Film grain on top of the model's.")
    grain_size: float = number(1, 0.5, 4, "Grain size", "Scales the grain.", unit="×")
    toning: float = number(0, 0, 1, "Toning", "Turns the photo into a toned print.")
    toning_hue: float = number(
        70, 0, 360, "Toning hue", "70 is sepia, 260 cyanotype and 330 selenium.", unit="°"
    )
    measured: LookMeasurements | None = section(
        LookMeasurements, "Measurements", "Taken from the model.", optional=True
    )
    blend_measured: LookMeasurements | None = section(
        LookMeasurements, "Second measurements", "Taken from the second model.", optional=True
    )
    skin: Found | None = section(
        Found, "Skin",
        "Set, even to {}, the vision model finds skin. Unset, only frontal faces are found.",
        optional=True,
    )  # fmt: skip

    def __post_init__(self) -> None:
        if any(left[0] >= right[0] for left, right in pairwise(self.curve)):
            raise ValueError("curve points must run from left to right")


@dataclass(frozen=True)
class Palette:
    enabled: bool = flag(True, "Palette", "Switches the palette on or off.")
    model: Model = names(
        "Model", "A photo, a saved palette or a built-in name. A list is averaged."
    )
    model_strokes: tuple[Stroke, ...] = sections(
        Stroke, "Model strokes", "Pick the part of the model to take colours from.", MOST_STROKES
    )
    amount: float = number(1, 0, 1, "Amount", "How far the colours go toward the model's.")
    channels: str = choice(("all", "color", "lightness"), "Take", "What to take from the model.")
    keep_neutrals: bool = flag(False, "Keep neutrals", "Whites and greys stay neutral.")
    detail: float = number(
        1, 0, 1, "Keep detail", "Keeps the photo's own fine detail, so noise does not grow.",
        symbol="w_c",
    )  # fmt: skip
    protect_skin: float = number(0, 0, 1, "Protect skin", "Faces keep their own colour.")
    measured: PaletteMeasurements | None = section(
        PaletteMeasurements, "Measurements", "Taken from the model.", optional=True
    )


@dataclass(frozen=True)
class Stylize:
    enabled: bool = flag(True, "Stylise", "Switches stylisation on or off.")
    amount: float = number(0, 0, 1, "Amount", "From the photograph to the illustration.")
    brighten: float = number(1, 0, 4, "Brighten", "Lights the areas between edges.", symbol="b")
    detail: float = number(3, 0, 8, "Detail", "How boldly the kept details are drawn.", symbol="k")
    abstraction: float = number(
        0.5, 0, 1, "Abstraction", "Higher keeps fewer details.", symbol="s_t"
    )
    flatten: float = number(0, 0, 1, "Flatten", "Merges shades into a few flat colours.")
    dabs: float = number(0, 0, 1, "Dabs", "Lays the colour on in strokes of opaque paint.")
    ink: float = number(0, 0, 1, "Ink", "Draws round the shapes with a pen.")
    wash: float = number(0, 0, 1, "Wash", "Thins the colours, until the paper shows.")
    mask_size: int = number(
        200, 20, 600, "Mask size", "How many pixels are averaged into each.",
        whole=True, symbol="n",
    )  # fmt: skip
    edge_emphasis: float = number(
        3, 1, 10, "Edge emphasis", "How much bolder details are near edges.",
        symbol="m",
    )  # fmt: skip
    edge_sensitivity: float = number(0.5, 0, 1, "Edge sensitivity", "Higher finds fainter edges.")


@dataclass(frozen=True)
class Region(Selection, Adjustments):
    name: str = text("Name", "Shown in the list of regions.")
    visible: bool = flag(True, "Visible", "A hidden region keeps its place and changes nothing.")
    blur: float = number(0, 0, 1, "Blur", "Throws the region out of focus.")
    lens_blur: float = number(
        0, -1, 1, "Lens blur", "Corrects the photo's: -1 keeps it sharp, and 1 puts it far away.",
        refits=True,
    )  # fmt: skip
    sharpen: float = number(0, 0, 1, "Sharpening", "Crisps its finest detail.")
    denoise: Denoise = section(Denoise, "Noise", "Added to the photo's own.", refits=True)
    grade: Grade = section(Grade, "Grade", "Follows the photo's own.")
    grade_share: float = number(1, 0, 1, "Photo's grade", "How much of the photo's grade it gets.")
    matched: bool = flag(False, "Matched", "Match made it, and the next Match replaces it.")
    look_amount: float | None = number(
        None, 0, 1.5, "Look", "How much of the look, in place of the photo's amount.", refits=True
    )
    look_texture: float | None = number(
        None,
        0,
        1.5,
        "Look's texture",
        "How much of the model's texture, in place of the photo's.",
        refits=True,
    )
    stylize_amount: float | None = number(
        None, 0, 1, "Stylise", "How much stylisation, in place of the photo's amount.", refits=True
    )
    palette: Palette = section(
        Palette, "Palette", "With a model, replaces the photo's here.", refits=True
    )


def changes_nothing(region: Region) -> bool:
    unplaced = replace(region, **vars(Selection()))
    return replace(unplaced, name="", visible=True, matched=False, protect_whites=0) == Region()
