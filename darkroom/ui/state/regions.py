"""What can be done to regions and their strokes, apart from painting them."""

from dataclasses import replace

from darkroom.edit.copies import free_name
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import changes_nothing
from darkroom.edit.selections import Term
from darkroom.edit.starting import NEW_REGION
from darkroom.edit.strokes import GRADIENT_POINTS, Stroke
from darkroom.ui.state.session import Session


def add_stroke(session: Session, label: str, stroke: Stroke, gesture: object) -> str | None:
    """To the selected region, or to a new one. Gives the stroke's key, if there was room."""
    selector, mode = session.selector, session.mode
    if selector is None:
        index, count = len(session.edit.regions), 0
        new = replace(NEW_REGION, name=_new_name(session.edit, stroke), strokes=(stroke,))
        placed = session.editor.set(label, f"regions.{index}", new, gesture)
    else:
        index, count = mode.region or 0, len(selector.strokes)
        placed = session.editor.set(
            label, f"{session.selector_key}.strokes.{count}", stroke, gesture
        )
    if not placed:
        return None
    mode.region, mode.stroke, mode.just_selected = index, None, True
    return f"{session.selector_key}.strokes.{count}"


def current_stroke(session: Session, *brushes: str) -> str | None:
    """The key of the selected stroke, or else the region's latest, if it is of these brushes."""
    selector, mode = session.selector, session.mode
    if selector is None or not selector.strokes:
        return None
    last = len(selector.strokes) - 1
    number = last if mode.stroke is None else min(mode.stroke, last)
    key = f"{session.selector_key}.strokes.{number}"
    return key if selector.strokes[number].brush in brushes else None


def invert(session: Session) -> None:
    """What was erased is painted in, and the reverse, so that corrections hold."""
    if region := session.region:
        swapped = {"eraser": "paint", "paint": "eraser"}
        strokes = tuple(
            replace(one, brush=swapped.get(one.brush, one.brush)) for one in region.strokes
        )
        inverted = replace(region, invert=not region.invert, strokes=strokes)
        inverted = replace(
            inverted, combine=tuple(map(_opposite, region.combine)), shift=-region.shift
        )
        session.editor.set("Invert region", f"regions.{session.mode.region}", inverted)
        session.mode.just_selected = changes_nothing(inverted)


def _opposite(term: Term) -> Term:
    """Terms come after the inversion, so each is turned by De Morgan's laws."""
    if term.op == "intersect":
        return replace(term, op="add", invert=not term.invert)
    return replace(term, op="subtract" if term.op == "add" else "add")


def _new_name(edit: PlainEdit, stroke: Stroke) -> str:
    taken = tuple(region.name for region in edit.regions)
    if stroke.brush in GRADIENT_POINTS:
        return free_name(f"{stroke.brush.capitalize()} gradient", taken)
    names = (f"Region {number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def let_go(session: Session) -> None:
    mode = session.mode
    mode.region = mode.stroke = None
    mode.just_selected, mode.tab = False, "Adjust"


def start_new(session: Session) -> None:
    """The next stroke makes it, so there is never an empty region to tidy away."""
    mode = session.mode
    mode.region = mode.stroke = None
    mode.tool = mode.tool if mode.tool in ("linear", "radial") else "brush"
    mode.brush = replace(mode.brush, exclude=False)
    if mode.tool == "brush" and mode.brush.brush == "thing":
        session.hovering.wake()


def combine(session: Session, term: Term) -> None:
    """With the selected region. A term that has nothing yet takes the strokes that follow."""
    region, mode = session.region, session.mode
    if region is None:
        return
    number = len(region.combine)
    if session.editor.set(term.op.capitalize(), f"regions.{mode.region}.combine.{number}", term):
        mode.term = None if term.select or term.lightness else number
        mode.stroke, mode.just_selected = None, True


def delete_term(session: Session, number: int) -> None:
    if region := session.region:
        session.mode.term, terms = None, region.combine[:number] + region.combine[number + 1 :]
        session.editor.set("Delete a part", f"regions.{session.mode.region}.combine", terms)


def delete_selected(session: Session) -> None:
    """The selected stroke, or else the term that is being painted, or else the region."""
    mode, region, regions = session.mode, session.region, session.edit.regions
    index, stroke = mode.region, mode.stroke
    if region is None or index is None:
        return
    mode.stroke = None
    if mode.term is not None and mode.term < len(region.combine):
        delete_term(session, mode.term)
    elif stroke is not None and stroke < len(region.strokes):
        strokes = region.strokes[:stroke] + region.strokes[stroke + 1 :]
        session.editor.set("Delete stroke", f"regions.{index}.strokes", strokes)
    else:
        mode.just_selected = False
        session.editor.set("Delete region", "regions", regions[:index] + regions[index + 1 :])
