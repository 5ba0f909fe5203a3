"""The whole edit, as plain data. The public `Edit` adds files and models to it."""

from dataclasses import dataclass, replace

from darkroom.edit.camera import Lens, Negative, Raw
from darkroom.edit.grade import Grade, Lut
from darkroom.edit.portrait import Asker, LensBlur, Portrait
from darkroom.edit.process import NEWEST, generation_of
from darkroom.edit.sections import (
    Crop,
    Denoise,
    Light,
    Look,
    Palette,
    Region,
    Sharpen,
    Stylize,
    Vignette,
    Zones,
)
from darkroom.edit.settings import number, section, sections, text
from darkroom.edit.strokes import DodgeBurn, Found, Heal, Propagation, Remove

MOST_REGIONS = 100


@dataclass(frozen=True)
class Rendition:
    """Everything that decides the picture."""

    light: Light = section(Light, "Light", "Exposure and colour for the whole photo.")
    denoise: Denoise = section(Denoise, "Noise", "Noise reduction.", refits=True)
    zones: Zones = section(Zones, "Zones", "Tone mapping by the Zone System.", refits=True)
    look: Look = section(
        Look, "Look", "A model's tones, texture, sharpness, grain and toning.", refits=True
    )
    palette: Palette = section(Palette, "Palette", "A model's colours.", refits=True)
    stylize: Stylize = section(Stylize, "Stylise", "The look of an illustration.", refits=True)
    propagation: Propagation = section(
        Propagation, "Propagation", "How strokes spread.", refits=True
    )
    regions: tuple[Region, ...] = sections(
        Region,
        "Regions",
        "Parts of the photo, selected by strokes.",
        MOST_REGIONS,
        follows_subject=True,
    )
    dodge_burn: DodgeBurn = section(
        DodgeBurn, "Dodge and burn", "Light painted on by hand.", follows_subject=True
    )
    crop: Crop = section(Crop, "Crop", "Crop, straighten, rotate and flip.", follows_subject=True)
    grade: Grade = section(Grade, "Grade", "Curves, tints and a mixer, as one table.")
    lut: Lut = section(Lut, "LUT", "A table from another program.")
    raw: Raw = section(Raw, "RAW", "How a camera RAW is developed.", refits=True)
    lens: Lens = section(Lens, "Lens", "Distortion, vignetting and colour fringes.", refits=True)
    heal: Heal = section(
        Heal,
        "Heal",
        "Blemishes, replaced with what lies near them.",
        follows_subject=True,
        refits=True,
    )
    vignette: Vignette = section(Vignette, "Vignette", "Darker or lighter corners, after the crop.")
    development: int = number(
        2, 1, 2, "Development",
        "1, which process 1 implies, keeps the first frame and tones of a RAW or a phone's photo.",
        whole=True, refits=True,
    )  # fmt: skip
    process: int = number(
        NEWEST, 1, NEWEST, "Process",
        "The generation of the methods. An older file gets the one that keeps its picture.",
        whole=True, refits=True,
    )  # fmt: skip
    sharpen: Sharpen = section(Sharpen, "Sharpening", "For any photo, at its own size.")
    remove: Remove = section(
        Remove, "Remove", "Things and dust that are taken out.", follows_subject=True, refits=True
    )

    portrait: Portrait = section(Portrait, "Portrait", "Retouches every face, with no selecting.")
    lens_blur: LensBlur = section(LensBlur, "Lens blur", "A wider aperture than the photo had.")
    negative: Negative = section(Negative, "Film negative", "For a scan of one.", refits=True)

    @property
    def askers(self) -> dict[str, Asker]:
        return {"portrait": self.portrait, "lens_blur": self.lens_blur}

    @property
    def needs_vision(self) -> bool:
        asked = (one.is_used for one in self.askers.values())
        return bool(self.look.skin or any(asked) or any(one.needs_vision for one in self.regions))

    @property
    def held(self) -> list[Found | None]:
        """What the networks found, besides what its removals hold."""
        regions = (one.found for region in self.regions for one in region.selectors)
        return [self.look.skin, *regions, *self.portrait.found, *self.lens_blur.found]

    def as_developed(self) -> "Rendition":
        """Only what says how the file becomes a picture."""
        return Rendition(
            raw=self.raw, lens=self.lens, negative=self.negative, **generation_of(self)
        )

    def as_cleared(self) -> "Rendition":
        """The picture as selections and Match see it."""
        return replace(self.as_developed(), remove=self.remove)


@dataclass(frozen=True)
class Snapshot:
    name: str = text("Name", "Shown in the list of snapshots.")
    edit: Rendition = section(Rendition, "Edit", "The edit as it was, without snapshots.")


@dataclass(frozen=True)
class Copy:
    name: str = text("Name", "Shown in the filmstrip, and added to the export's name.", most=60)
    edit: Rendition = section(Rendition, "Edit", "A whole edit, which takes nothing from the main.")

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise ValueError("name cannot be empty")


@dataclass(frozen=True)
class PlainEdit(Rendition):
    snapshots: tuple[Snapshot, ...] = sections(
        Snapshot, "Snapshots", "Named renditions to compare and return to.", 100
    )
    copies: tuple[Copy, ...] = sections(
        Copy, "Copies", "Other edits of this photo, each exported under its own name.", 100
    )

    def __post_init__(self) -> None:
        if len({one.name.casefold() for one in self.copies}) < len(self.copies):
            raise ValueError("copies need different names")
