"""Making, naming and deleting copies of the open photo's edit."""

from dataclasses import replace

from darkroom.edit.copies import MAIN, free_name, names_of
from darkroom.edit.parts import rendition_of
from darkroom.edit.plain import Copy
from darkroom.edit.settings import settings_of
from darkroom.ui.state.workspace import Workspace

_LONGEST = settings_of(Copy)["name"].most


def in_hand(session: Workspace) -> str:
    return session.editor.document.copy if session.editor.document else MAIN


def make(session: Workspace, name: str) -> None:
    """It starts as the edit that is in hand, and is then in hand itself."""
    name = free_name(name.strip()[:_LONGEST] or "copy", names_of(session.edit))
    key = f"copies.{len(session.edit.copies)}"
    if session.editor.set("Make a copy", key, Copy(name, rendition_of(session.edit))):
        session.mode.shows_shoot = True
        session.editor.take_up(name)


def rename(session: Workspace, name: str) -> None:
    document, old = session.editor.document, in_hand(session)
    if document and old and name.strip():
        others = tuple(one for one in names_of(document.whole) if one != old)
        document.chosen = new = free_name(name.strip()[:_LONGEST], others)
        copies = (
            replace(one, name=new) if one.name == old else one for one in document.whole.copies
        )
        session.editor.apply_whole("Rename a copy", replace(document.whole, copies=tuple(copies)))


def delete(session: Workspace) -> None:
    document, name = session.editor.document, in_hand(session)
    if document and name:
        session.editor.take_up(MAIN)
        copies = tuple(one for one in document.whole.copies if one.name != name)
        session.editor.apply_whole(f"Delete {name}", replace(document.whole, copies=copies))
