"""The Frame tab: the crop, and the perspective."""

from functools import partial

from PySide6.QtWidgets import QCompleter, QWidget

from darkroom.edit.sections import Crop
from darkroom.edit.settings import settings_of
from darkroom.ui.panels.controls import Controls
from darkroom.ui.panels.panel import Panel, PartPanel
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state import automatic, cropping
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import Choice, button, icon_button, row, segments

ORIGINAL, LONGEST = 0.0, settings_of(Crop)["aspect"].high
ASPECTS = {
    "Free": None, "Original": ORIGINAL, "Square": 1.0, "5 : 4": 5 / 4, "4 : 3": 4 / 3,
    "7 : 5": 7 / 5, "3 : 2": 3 / 2, "16 : 9": 16 / 9, "2.39 : 1": 2.39,
}  # fmt: skip


def crop_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "crop", is_open=True)
    level = partial(automatic.level, session, upright=False)
    aspect = aspect_ratio(session)
    panel.add(
        row(
            tool_button(session, "Crop", "crop", "Drag its edges, or outside it to turn. (C)"),
            aspect,
            stretch=aspect,
        ),
        panel.controls.slider("crop.angle"),
        segments(
            button("Level", level, tip="By the photo's own edges."),
            tool_button(session, "Draw the horizon", "horizon", "Along what should be level."),
        ),
    )
    return panel


def perspective_panel(session: Session) -> Panel:
    panel = Panel(session, "Perspective", is_open=True)
    upright = partial(automatic.level, session, upright=True)
    panel.add(
        segments(
            button("Upright", upright, tip="Levels it, and mends converging verticals."),
            tool_button(session, "Draw lines", "guides", "Along what should be upright or level."),
        ),
        *panel.controls.sliders("crop", "vertical", "horizontal"),
    )
    return panel


def aspect_ratio(session: Session) -> QWidget:
    box = Choice("Aspect ratio", dict(ASPECTS))
    box.setEditable(True)
    box.setInsertPolicy(Choice.InsertPolicy.NoInsert)
    box.setCompleter(QCompleter([], box))  # Or "1" would become "16 : 9".
    box.setToolTip(tooltip("Choose a ratio, or type one such as 13:18."))
    typed = box.lineEdit()
    assert typed is not None

    def ratio_of(index: int) -> float | None:
        ratio, photo = box.itemData(index), session.photo_size
        return min(max(photo) / min(photo), LONGEST) if ratio == ORIGINAL else ratio

    def reshape(ratio: float | None, *, swap: bool = False) -> None:
        crop, photo = session.edit.crop, session.photo_size
        box.clearFocus()  # Or the next key would be typed into it.
        session.editor.set("Crop", "crop", cropping.with_aspect(crop, photo, ratio, swap=swap))

    def take_typed() -> None:
        if box.findText(text := typed.text()) >= 0:
            return
        if (ratio := cropping.ratio_in(text)) and ratio <= LONGEST:
            reshape(ratio)
        else:
            session.notices.tell("Type a ratio such as 3:2 or 1.85.")

    def refresh() -> None:
        if not box.hasFocus():
            aspect, places = session.edit.crop.aspect, (box.currentIndex(), *range(box.count()))
            box.setCurrentIndex(next((n for n in places if n >= 0 and ratio_of(n) == aspect), -1))
            if box.currentIndex() < 0:
                box.setEditText(f"{aspect:.3g} : 1")

    box.activated.connect(lambda index: reshape(ratio_of(index)))
    typed.returnPressed.connect(take_typed)
    Controls(session).watch(refresh)
    name = "Swap landscape and portrait"
    swap = icon_button("swap", name, lambda: reshape(session.edit.crop.aspect, swap=True))
    return row(box, swap, stretch=box)
