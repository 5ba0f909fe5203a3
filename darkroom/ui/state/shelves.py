"""The presets, looks, palettes and styles on offer: those built in, then the user's own."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from darkroom.edit.matched import MATCHED, without_answers
from darkroom.edit.parts import changed_parts, with_parts
from darkroom.edit.plain import PlainEdit
from darkroom.edit.starting import started
from darkroom.engine import interface as engine
from darkroom.engine.interface import presets
from darkroom.ui.state.session import Session

PARTS_ON_SHELF = {"looks": MATCHED, "palettes": ("palette",), "styles": ("stylize",)}


@dataclass(frozen=True)
class Preset:
    name: str
    edit: PlainEdit
    parts: tuple[str, ...]
    is_own: bool

    def applied_to(self, edit: PlainEdit) -> PlainEdit:
        return with_parts(edit, self.edit, self.parts)

    def is_in(self, edit: PlainEdit) -> bool:
        return without_answers(self.applied_to(edit)) == without_answers(edit)


class Shelf(QObject):
    changed = Signal()

    def __init__(self, session: Session, name: presets.Shelf) -> None:
        super().__init__(session)
        self.name: presets.Shelf = name
        self.presets: list[Preset] = []
        self._session = session
        if name == "presets":
            session.presets_changed.connect(self.load)

    def holds_own(self, name: str) -> bool:
        return any(one.is_own and one.name.lower() == name.lower() for one in self.presets)

    def load(self) -> None:
        self._session.workers.thumbnails.submit(lambda _: self._read(), self._stock, key=self.name)

    def save(self, name: str, edit: PlainEdit, *, overwrite: bool) -> None:
        def done(path: object) -> None:
            self._session.notices.tell(f"Saved as {path}")
            self.load()

        self._session.workers.sidecars.submit(
            lambda _: presets.save_preset(self.name, name, edit, overwrite=overwrite), done
        )

    def delete(self, name: str) -> None:
        self._session.workers.sidecars.submit(
            lambda _: presets.delete_preset(self.name, name), lambda _: self.load()
        )

    def _read(self) -> tuple[list[Preset], list[str]]:
        built_in = engine.built_in("styles") if self.name == "styles" else {}
        if self.name == "looks":
            gallery = engine.built_in("gallery").items()
            built_in = {name: replace(edit, look=started(edit.look)) for name, edit in gallery}
        own, problems = presets.saved_presets(self.name)
        found = [
            Preset(name, edit, self._parts_of(edit), edits is own)
            for edits in (built_in, own)
            for name, edit in edits.items()
        ]
        return found, problems

    def _parts_of(self, edit: PlainEdit) -> tuple[str, ...]:
        return PARTS_ON_SHELF.get(self.name) or (*changed_parts(edit),)

    def _stock(self, read: tuple[list[Preset], list[str]]) -> None:
        self.presets, problems = read
        if problems:
            self._session.notices.warn(problems[0])
        self.changed.emit()
