"""Add, Subtract and Intersect, and the list of what a region has been combined with."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout, QWidget

from darkroom.edit.selections import Term
from darkroom.edit.settings import settings_of
from darkroom.ui.state import regions
from darkroom.ui.state.mode import ToolName
from darkroom.ui.state.session import Session
from darkroom.ui.state.vision import FINDABLE
from darkroom.ui.widgets.basics import Line, button, column, icon_button, row, segments, text_button
from darkroom.ui.widgets.slider import Slider

_OPERATIONS = {
    "add": "Joins another selection to this one.",
    "subtract": "Takes another selection out of this one.",
    "intersect": "Keeps only what is also in another selection.",
}
_DRAWN: dict[str, ToolName] = {
    "Click or paint": "brush", "Linear gradient": "linear", "Radial gradient": "radial",
}  # fmt: skip
_RANGES = {"Shadows": (0, 35), "Midtones": (35, 70), "Highlights": (70, 100)}


class Combining(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._layout = session, QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self._layout.addWidget(segments(*map(self._opener, _OPERATIONS)))
        self._rows: list[_TermRow] = []
        session.changed.connect(self._refresh)

    def _opener(self, op: str) -> QPushButton:
        def offer() -> None:
            menu.popup(made.mapToGlobal(made.rect().bottomLeft()))

        made = button(f"{op.capitalize()}…", offer, tip=_OPERATIONS[op])
        menu, combine = QMenu(made), partial(regions.combine, self._session)
        for title, tool in _DRAWN.items():
            menu.addAction(title, partial(self._draw, op, tool))
        menu.addSeparator()
        for title, kind in FINDABLE.items():
            menu.addAction(title, partial(self._find, Term(kind.select, invert=kind.invert, op=op)))
        menu.addSeparator()
        for title, ends in _RANGES.items():
            menu.addAction(title, partial(combine, Term(op=op, lightness=ends)))
        return made

    def _draw(self, op: str, tool: ToolName) -> None:
        regions.combine(self._session, Term(op=op))
        mode = self._session.mode
        mode.tool, mode.brush = tool, replace(mode.brush, exclude=False)

    def _find(self, term: Term) -> None:
        if self._session.vision.is_ready:
            regions.combine(self._session, term)
        else:
            self._session.vision.offer(f"The {term.select} can be found")

    def _refresh(self) -> None:
        terms = self._session.region.combine if self._session.region else ()
        while len(self._rows) < len(terms):
            self._rows.append(_TermRow(self._session, len(self._rows)))
            self._layout.addWidget(self._rows[-1].widget)
        for number, one in enumerate(self._rows):
            one.show(terms[number] if number < len(terms) else None)


class _TermRow:
    def __init__(self, session: Session, number: int) -> None:
        self._session, self._number, self._title = session, number, Line()
        self._paint = text_button("Paint", self._toggle_painting)
        self._paint.setCheckable(True)
        delete = icon_button(
            "delete", "Delete this part", lambda: regions.delete_term(session, number)
        )
        declared = replace(settings_of(Term)["lightness"], kind="number", whole=True)
        self._ends = [
            Slider(
                replace(declared, label=label, default=default, help=f"The {tone} that it takes.")
            )
            for label, default, tone in (("From", 0, "darkest"), ("To", 100, "lightest"))
        ]
        for end, slider in enumerate(self._ends):
            slider.setObjectName(f"combine.{number}.lightness.{end}")
            slider.moved.connect(partial(self._move, end))
        heading = row(self._title, self._paint, delete, stretch=self._title)
        self.widget, self._range = column(heading, *self._ends), [0.0, 100.0]

    def show(self, term: Term | None) -> None:
        self.widget.setVisible(term is not None)
        if term is None:
            return
        self._title.setText(f"{term.op.capitalize()}: {_what(term)}")
        self._paint.setVisible(not term.lightness)
        self._paint.setChecked(self._session.mode.term == self._number)
        self._range = [*term.lightness] or [0, 100]
        for slider, value in zip(self._ends, self._range, strict=True):
            slider.setVisible(bool(term.lightness))
            slider.show_value(value)

    def _toggle_painting(self) -> None:
        mode = self._session.mode
        mode.term, mode.stroke = None if mode.term == self._number else self._number, None
        mode.just_selected = True

    def _move(self, end: int, value: float, gesture: object) -> None:
        """One end pushes the other along."""
        low, high = self._range
        ends = (min(low, value), value) if end else (value, max(high, value))
        key = f"regions.{self._session.mode.region}.combine.{self._number}.lightness"
        self._session.mode.just_selected = True
        self._session.editor.set("Lightness range", key, ends, gesture)


def _what(term: Term) -> str:
    what = term.select or ("lightness" if term.lightness else "what you paint")
    if not term.invert:
        return what
    return "background" if term.select == "subject" else f"all but {what}"
