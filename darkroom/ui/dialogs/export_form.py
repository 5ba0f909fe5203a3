"""The fields of one export recipe."""

from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QVBoxLayout, QWidget

from darkroom.engine.interface import CORNERS, INTENTS, PAPERS, SHARPENINGS, ExportOptions, filled
from darkroom.files.formats import WRITTEN, format_named
from darkroom.imaging.spaces import COLOR_SPACES
from darkroom.ui.dialogs import questions
from darkroom.ui.state.preferences import Preferences
from darkroom.ui.text import choice_title, tooltip
from darkroom.ui.widgets.basics import Choice, button, row
from darkroom.ui.widgets.folding import Fold

METADATA = {"Keep all": "all", "Keep all but the location": "no-gps", "Remove all": "none"}
OWN_PROFILE = "profile"


def _line(name: str, placeholder: str = "") -> QLineEdit:
    line = QLineEdit(placeholderText=placeholder)
    line.setAccessibleName(name)
    return line


def _number(name: str, low: int, high: int, suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=high, suffix=suffix)
    box.setAccessibleName(name)
    return box


def _choice(name: str, choices: tuple[str, ...]) -> Choice:
    return Choice(name, {choice_title(one).replace("-", " "): one for one in choices})


class ExportForm(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.name = _line("Name")
        self.name.setToolTip(
            tooltip("{name}, {n} and {date}, as in best-{n:02}-{name} or {date:%Y%m%d}.")
        )
        self.format = Choice("Format", {one.title: one.name for one in WRITTEN.values()})
        self.quality, self.bits = (
            _number("Quality", 1, 100),
            Choice("Depth", {"8 bits": 8, "16 bits": 16}),
        )
        self.sizing = Choice("Size", {"Full size": "", "Longer side": "side", "Paper": "paper"})
        self.side, self.dpi = (
            _number("Longer side", 16, 100_000, " px"),
            _number("dpi", 10, 4800, " dpi"),
        )
        self.paper = Choice("Paper", {name.capitalize(): name for name in PAPERS})
        self.paper.setEditable(True)
        spaces: dict[str, object] = {one.title: name for name, one in COLOR_SPACES.items()}
        self.space = Choice("Colour space", spaces | {"An ICC profile": OWN_PROFILE})
        self.profile, self.intent = _line("Profile"), _choice("Intent", INTENTS)
        self.metadata = Choice("Metadata", dict(METADATA))
        self.sharpen, self.border = (
            _choice("Sharpen for", SHARPENINGS),
            _number("Border", 0, 25, " %"),
        )
        self.watermark, self.corner = (
            _line("Watermark", "Text"),
            _choice("Watermark's place", CORNERS),
        )
        self.watermark_file = _line("Watermark picture", "Or a picture")
        self.artist, self.copyright = _line("Artist"), _line("Copyright")
        self.hdr = QCheckBox("Add a gain map, for HDR screens")
        self._lay_out()
        for box in (self.format, self.sizing, self.space):
            box.currentIndexChanged.connect(self._show_what_applies)

    def options(self) -> ExportOptions:
        """Raises `DarkroomError` if they make no sense."""
        chosen, bits, sizing = (
            WRITTEN[self.format.currentData()],
            self.bits.currentData(),
            self.sizing.currentData(),
        )
        space = self.space.currentData() if self.space.isEnabled() else "srgb"
        return ExportOptions(
            format=chosen.name,
            size=self.side.value() if sizing == "side" else None,
            quality=self.quality.value(),
            depth=bits if bits in chosen.depths else None,
            color_space=space if space in COLOR_SPACES else "srgb",
            strip_gps=self.metadata.currentData() == "no-gps",
            strip_metadata=self.metadata.currentData() == "none",
            hdr=self.hdr.isChecked() and chosen.name == "jpeg",
            paper=self.paper.currentText() if sizing == "paper" else "",
            dpi=self.dpi.value() if sizing == "paper" else None,
            sharpen=self.sharpen.currentData(),
            border=self.border.value(),
            watermark=self.watermark.text(),
            watermark_file=self.watermark_file.text(),
            watermark_at=self.corner.currentData(),
            artist=self.artist.text(),
            copyright=self.copyright.text(),
            profile=self.profile.text() if space == OWN_PROFILE else "",
            intent=self.intent.currentData(),
            name=self.name.text(),
        )

    def example(self, photo: Path) -> str:
        options = self.options()
        name = (
            filled(options.name, photo.stem, 1, datetime.now())
            + WRITTEN[self.format.currentData()].extensions[0]
        )
        options.format_of(Path(name))
        return name

    def show_options(self, options: ExportOptions) -> None:
        for name in ("name", "watermark", "watermark_file", "artist", "copyright", "profile"):
            getattr(self, name).setText(getattr(options, name))
        self.format.choose(format_named(options.format or "jpeg").name)
        self.quality.setValue(options.quality)
        self.bits.choose(options.depth)
        self.sizing.choose("paper" if options.paper else "side" if options.size else "")
        self.side.setValue(options.size or 2048)
        self.paper.setCurrentText((options.paper or "a4").capitalize())
        self.dpi.setValue(options.dpi or 300)
        self.space.choose(OWN_PROFILE if options.profile else options.color_space)
        self.intent.choose(options.intent)
        self.metadata.choose(
            "none" if options.strip_metadata else "no-gps" if options.strip_gps else "all"
        )
        self.sharpen.choose(options.sharpen)
        self.border.setValue(round(options.border))
        self.corner.choose(options.watermark_at)
        self.hdr.setChecked(options.hdr)
        self._show_what_applies()

    def _lay_out(self) -> None:
        usual, rarer = QWidget(), QWidget()
        form, more = QFormLayout(usual), QFormLayout(rarer)
        self._form = form
        self._profile_row = self._with_browse(self.profile, questions.PROFILES, self.intent)
        form.addRow("Name", self.name)
        form.addRow("Format", row(self.format, self.quality, self.bits, stretch=self.format))
        form.addRow("Size", row(self.sizing, self.side, self.paper, self.dpi, stretch=self.sizing))
        form.addRow("Colour space", self.space)
        form.addRow("Profile", self._profile_row)
        form.addRow("Metadata", self.metadata)
        form.addRow("HDR", self.hdr)
        more.addRow("Sharpen for", self.sharpen)
        more.addRow("Border", self.border)
        more.addRow("Watermark", row(self.watermark, self.corner, stretch=self.watermark))
        more.addRow("", self._with_browse(self.watermark_file, questions.PHOTOS))
        more.addRow("Artist", self.artist)
        more.addRow("Copyright", self.copyright)
        self.quality.setPrefix("Quality ")
        fold = Fold("Finishing and credits", self._preferences, "export.finishing")
        fold.add(rarer)
        layout = QVBoxLayout(self)
        for box in (layout, form, more):
            box.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(usual)
        layout.addWidget(fold)
        for box in (form, more):
            align_labels(box)

    def _with_browse(self, line: QLineEdit, kinds: str, *after: QWidget) -> QWidget:
        def browse() -> None:
            questions.choose_files(
                self,
                line.accessibleName(),
                kinds,
                self._preferences,
                lambda files: line.setText(str(files[0])),
            )

        choose = button("Choose…", browse)
        choose.setAutoDefault(False)
        return row(line, choose, *after, stretch=line)

    def _show_what_applies(self) -> None:
        chosen, sizing = WRITTEN[self.format.currentData()], self.sizing.currentData()
        self.quality.setVisible(chosen.has_quality)
        self.bits.setVisible(len(chosen.depths) > 1)
        self.side.setVisible(sizing == "side")
        for part in (self.paper, self.dpi):
            part.setVisible(sizing == "paper")
        self._form.setRowVisible(self._profile_row, self.space.currentData() == OWN_PROFILE)
        self._form.setRowVisible(self.hdr, chosen.name == "jpeg")
        for choice in (self.space, self.metadata):
            choice.setEnabled(chosen.name != "exr")  # It is linear Rec.709, and carries none.


def align_labels(form: QFormLayout) -> None:
    """Across forms."""
    for number in range(form.rowCount()):
        if (item := form.itemAt(number, QFormLayout.ItemRole.LabelRole)) and (
            label := item.widget()
        ):
            label.setMinimumWidth(label.fontMetrics().horizontalAdvance("Colour space") + 4)
