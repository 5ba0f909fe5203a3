"""Joins two edits that were made apart, from one beginning."""

from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from darkroom.edit.copies import free_name, names_of
from darkroom.edit.measurements import Measurements
from darkroom.edit.parts import rendition_of
from darkroom.edit.plain import Copy, PlainEdit, Snapshot
from darkroom.edit.settings import Setting, settings_of
from darkroom.edit.strokes import Found, Path

OTHER_VERSION = "From elsewhere"


class Merged(NamedTuple):
    edit: PlainEdit
    clashed: bool = False
    """Both changed one setting. Ours won, and theirs is the last snapshot."""


def merged(base: PlainEdit, ours: PlainEdit, theirs: PlainEdit) -> Merged:
    merger = _Merger()
    edit = merger.value(settings_of(Snapshot)["edit"], base, ours, theirs)
    if not merger.clashed:
        return Merged(edit)
    taken = sum(one.name.startswith(OTHER_VERSION) for one in edit.snapshots)
    name = f"{OTHER_VERSION} {taken + 1}" if taken else OTHER_VERSION
    kept = {one.edit for one in edit.copies}
    lost = [one for one in theirs.copies if one.edit not in kept and one not in base.copies]
    snapshots = (
        *edit.snapshots,
        *(Snapshot(f"{name}: {one.name}", one.edit) for one in lost),
        Snapshot(name, rendition_of(theirs)),
    )
    return Merged(replace(edit, snapshots=snapshots), clashed=True)


def places(before: tuple[Any, ...], after: tuple[Any, ...]) -> dict[int, int]:
    """Where each item of a list went, changed or not. A deleted one has no place."""
    free: dict[Any, list[int]] = {}
    for place, item in enumerate(after):
        free.setdefault(item, []).append(place)
    found = {index: free[item].pop(0) for index, item in enumerate(before) if free.get(item)}
    changed, left = set(range(len(before))) - set(found), set().union(*free.values())
    pairs = [(-_likeness(before[i], after[j]), abs(i - j), i, j) for i in changed for j in left]
    for likeness, _, index, place in sorted(pairs):
        if likeness and index not in found and place in left:
            found[index] = place
            left.remove(place)
    return found


def _likeness(first: Any, second: Any) -> int:
    """How many things that were set, such as a name or a stroke, the two share."""
    shared = 0
    for name, setting in settings_of(first.__class__).items():
        one, other = getattr(first, name), getattr(second, name)
        if setting.kind == "sections":
            shared += len(set(one) & set(other))
        else:
            shared += one == other != setting.default
    return shared


class _Merger:
    clashed = False

    def value(self, setting: Setting, base: Any, ours: Any, theirs: Any) -> Any:
        if theirs in (base, ours):
            return ours
        if ours == base:
            return theirs
        if setting.of is Found:  # It is worked out again if it no longer fits.
            return ours
        if setting.kind == "sections":
            items = self._items(setting, base, ours, theirs)
            if len(items) <= setting.most:
                return _named_apart(items) if setting.of is Copy else items
        elif all(map(_has_parts, (base, ours, theirs))):
            return self._section(base, ours, theirs)
        self.clashed = True
        return ours

    def _section(self, base: Any, ours: Any, theirs: Any) -> Any:
        declared = settings_of(ours.__class__)
        values = {
            entry.name: self.value(
                declared[entry.name], *(getattr(one, entry.name) for one in (base, ours, theirs))
            )
            for entry in fields(ours)
        }
        try:
            return replace(ours, **values)
        except ValueError:  # Such as the left edge of one crop, past the right edge of the other.
            self.clashed = True
            return ours

    def _items(self, setting: Setting, base: Any, ours: Any, theirs: Any) -> tuple[Any, ...]:
        """What either added is kept, and so is what one changed and the other deleted."""
        in_ours, in_theirs = places(base, ours), places(base, theirs)
        each = replace(setting, kind="section")
        items, added = dict(enumerate(theirs)), dict(enumerate(ours))  # The file's order stands.
        for index, item in enumerate(base):
            own, other = in_ours.get(index), in_theirs.get(index)
            if own is None:
                if other is not None and theirs[other] == item:
                    del items[other]
            elif other is None:
                if ours[own] == item:
                    del added[own]
            elif not _is_redrawn(item, ours[own], theirs[other]):
                items[other] = self.value(each, item, added.pop(own), theirs[other])
        return (*items.values(), *(one for one in added.values() if one not in theirs))


def _named_apart(copies: tuple[Copy, ...]) -> tuple[Copy, ...]:
    """Each side may have made a copy of the same name."""
    edit = PlainEdit()
    for one in copies:
        named = replace(one, name=free_name(one.name, names_of(edit)))
        edit = replace(edit, copies=(*edit.copies, named))
    return edit.copies


def _is_redrawn(base: Any, ours: Any, theirs: Any) -> bool:
    """Each put a stroke of its own in the place of an old one."""
    return isinstance(base, Path) and len({base.points, ours.points, theirs.points}) == 3


def _has_parts(value: Any) -> bool:
    """Half of one model's measurements and half of another's would mean nothing."""
    return is_dataclass(value) and not isinstance(value, Measurements)
