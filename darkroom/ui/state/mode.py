"""What is in the user's hand, and how the photo is being looked at. None of it is in the edit."""

from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal

from darkroom.edit.plain import PlainEdit, Snapshot
from darkroom.edit.strokes import Removal, Repair, Stroke, Touch

ToolName = Literal[
    "brush", "eraser", "linear", "radial", "pick", "dodge", "burn", "crop", "hand", "eyedropper",
    "mixer", "remove", "source", "dust", "heal", "guides", "horizon", "blemishes", "focus",
    "base",
]  # fmt: skip
TOOLS: dict[ToolName, tuple[str, str, str]] = {
    "brush": ("Brush", "B", "brush"),
    "eraser": ("Eraser", "E", "eraser"),
    "linear": ("Linear gradient", "L", "linear"),
    "radial": ("Radial gradient", "R", "radial"),
    "pick": ("Pick a region", "V", "pick"),
    "dodge": ("Dodge", "D", "dodge"),
    "burn": ("Burn", "Shift+D", "burn"),
    "remove": ("Remove", "Shift+Q", "remove"),
    "heal": ("Heal", "Q", "heal"),
    "crop": ("Crop", "C", "crop"),
    "hand": ("Hand", "H", "hand"),
}
"""The tools of the toolbar, each with its label, key and icon."""
TabName = Literal["Adjust", "Match", "Select", "Retouch", "Frame"]
TAB_OF: dict[ToolName, TabName] = {
    "brush": "Select", "eraser": "Select", "linear": "Select", "radial": "Select", "pick": "Select",
    "remove": "Retouch", "source": "Retouch", "dust": "Retouch",
    "blemishes": "Retouch", "focus": "Retouch",
    "heal": "Retouch", "dodge": "Retouch", "burn": "Retouch",
    "crop": "Frame", "guides": "Frame", "horizon": "Frame", "base": "Frame",
    "eyedropper": "Adjust", "mixer": "Adjust",
}  # fmt: skip
BRUSH_OF: dict[ToolName, str] = {
    "eraser": "eraser", "dodge": "touch", "burn": "touch", "remove": "remover", "source": "sourcer",
    "dust": "healer", "blemishes": "healer", "heal": "healer",
}  # fmt: skip
"""Which of the mode's brushes a tool paints with, if not `brush`."""
ViewName = Literal["photo", "grid", "compare"]
LayerName = Literal["base", "detail", "textureness", "dust"]


class Mode(QObject):
    """Assigning a new value to any of these announces it."""

    changed = Signal()

    view: ViewName = "photo"
    shows_shoot: bool = False
    """Whether the filmstrip is out."""
    favoured: Path | None = None
    """Of two photos side by side, the one that a rating goes to."""
    proof: tuple[Path, str] | None = None
    """The profile and intent that the canvas imitates."""
    gamut_warning: bool = False

    tab: TabName = "Adjust"
    tool: ToolName = "brush"
    brush: Stroke = Stroke()
    eraser: Stroke = Stroke(radius=0.02, brush="eraser")
    touch: Touch = Touch(radius=0.04)
    healer: Repair = Repair(radius=0.008)
    remover: Removal = Removal()
    sourcer: Removal = Removal(radius=0.03)
    """The brush that paints where a fill is taken from."""
    mixing: str = "saturation"
    """Which of a band's settings the mixer's sliders, and its tool, change."""

    region: int | None = None
    """With none selected, Adjust changes the whole photo, and the next stroke starts a region."""
    term: int | None = None
    """Which of the selections that it is combined with takes the strokes, if not its own."""
    stroke: int | None = None
    repair: int | None = None
    removal: int | None = None
    probe: Stroke | None = None
    """The stroke whose picked pixels are shown."""

    overlay: bool = False
    just_selected: bool = False
    """Shows the overlay after a stroke or a pick, until something is adjusted."""
    zone: int | None = None
    layer: LayerName | None = None
    clipping: bool = False
    before: bool = False
    split: float | None = None
    """Where before meets after, as a fraction of the canvas's width."""
    compared: Snapshot | None = None
    """Stands in for "before"."""
    preview: tuple[PlainEdit, tuple[str, ...]] | None = None
    """A preset under the pointer, and its parts, shown in place of the edit's own."""
    model_shown: str | None = None
    """The key of the section whose model is beside the photo."""

    def __setattr__(self, name: str, value: object) -> None:
        differs = name in Mode.__annotations__ and getattr(self, name) != value
        super().__setattr__(name, value)
        if differs and name == "region":
            super().__setattr__("term", None)
        if differs:
            self.changed.emit()

    @property
    def shows_region(self) -> bool:
        return self.overlay or self.just_selected

    def take_up(self, tool: ToolName) -> None:
        self.tool, self.tab = tool, TAB_OF.get(tool, self.tab)
        self.just_selected, self.view = False, "photo"
        if self.layer == "dust" and tool not in ("remove", "dust", "heal", "hand"):
            self.layer = None

    def open_tab(self, tab: TabName) -> None:
        """A tool that belongs to another is put down, unless it selects."""
        if TAB_OF.get(self.tool, tab) not in (tab, "Select"):
            self.take_up("brush")
        self.tab = tab

    def toggle_overlay(self) -> None:
        self.overlay, self.just_selected = not self.shows_region, False

    def forget_photo(self) -> None:
        self.stroke = self.repair = self.probe = self.zone = self.layer = self.compared = None
        self.just_selected = self.before = False
        self.model_shown = self.preview = self.term = self.region = self.removal = None
