"""What a method is given, and what it gives back.

A stage is a function from the edit and a `Scene` to a `Step`, or to None if it would change
nothing. It fits what it needs from a small picture. The step then applies that to any tile.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Concatenate, ParamSpec, TypeVar

from darkroom.edit.plain import Rendition
from darkroom.edit.process import Choices
from darkroom.edit.strokes import Found
from darkroom.files.picture import Kind, Picture
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.cache import Cache, Key
from darkroom.imaging.geometry import Size, View, fitted

WORKING_SIDE = 1024
_MOST_REMEMBERED = 256
Progress = Callable[[float], None]
Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])
Settings = ParamSpec("Settings")


@dataclass(frozen=True)
class Tile:
    view: View
    read_original: Callable[[View], Planes]
    cache: Cache | None
    """None when the tile will not be asked for again, as in an export."""
    _held: dict[Hashable, Any] = field(default_factory=dict)

    def original(self) -> Planes:
        return self.remember("original", lambda: self.read_original(self.view))

    def recall(self, key: Hashable) -> Any:
        held = self._held.get(key)
        return self.cache.get((key, self.view)) if held is None and self.cache else held

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        value: Value | None = self.recall(key)
        if value is None:
            value = compute()
            if self.cache:
                self.cache.put((key, self.view), value, is_fit=False)
            else:
                self._held[key] = value
        return value


@dataclass(frozen=True)
class Step:
    key: Hashable
    """All that the result depends on, besides the steps before."""
    apply: Callable[[Planes, Tile], Planes]
    """Returns a new array, since its input may be cached."""
    margin: float = 0
    """How far around a pixel it reads, as a fraction of the photo's longer side."""
    keep: bool = True
    """Whether its tiles are worth caching."""
    on_colors: Callable[[Planes], Planes] | None = None
    """The part of it that depends on a pixel's colour alone, for a LUT."""


class Answered:
    """What the vision model found on one photo lately, by the digests of the questions."""

    def __init__(self, orientation: int) -> None:
        self.orientation = orientation
        self._found: OrderedDict[tuple[str, ...], Found] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, asked: tuple[str, ...]) -> Found | None:
        return self._found.get(asked)

    def note(self, asked: tuple[str, ...], found: Found) -> None:
        with self._lock:
            self._found[asked] = found
            self._found.move_to_end(asked)
            if len(self._found) > _MOST_REMEMBERED:
                self._found.popitem(last=False)


@dataclass(frozen=True)
class Scene:
    """The picture as it reaches a stage."""

    picture: Picture
    key: Key
    image: Callable[[int], Planes]
    """The picture with a given longer side, or at its own size if that is smaller."""
    opacity: Callable[[int], Plane | None]
    read_original: Callable[[View], Planes]
    cache: Cache
    answered: Answered
    choices: Choices
    stand_ins: Mapping[Any, Any]
    """What an earlier process runs in place of some of today's functions."""
    progress: Progress
    draft: bool = False
    linear: bool = False
    """Whether the result is for an EXR file, which has no white to roll off toward."""
    first: "Scene | None" = None
    undetailed: "Scene | None" = None
    unhealed: "Scene | None" = None
    unremoved: "Scene | None" = None
    removed: str = ""
    """A digest of the fills that it has."""

    @property
    def size(self) -> Size:
        return self.picture.size

    @property
    def kind(self) -> Kind:
        return self.picture.kind

    @property
    def original(self) -> "Scene":
        """The scene before any stage, whose fits no slider invalidates."""
        return self.first or self

    @property
    def broad(self) -> "Scene":
        """Before Portrait and clarity, if they came last. Their sliders then refit nothing."""
        return self.undetailed or self

    @property
    def cleared(self) -> "Scene":
        """Before healing too, for slow fits that a few spots would hardly change."""
        return self.original.unhealed or self.original

    @property
    def untouched(self) -> "Scene":
        """Before anything was removed either, for what is measured of the file."""
        return self.cleared.unremoved or self.cleared

    def size_at(self, side: int) -> Size:
        return fitted(self.size, side)

    def patches(self, side: int) -> list[Planes]:
        """64 small, full-size pieces of the unedited photo, each starting on JPEG's grid."""
        width, height = (min(side, extent) for extent in self.size)
        xs = [(self.size[0] - width) * step // 56 * 8 for step in range(8)]
        ys = [(self.size[1] - height) * step // 56 * 8 for step in range(8)]
        return [self.read_original(View(self.size, x, y, width, height)) for y in ys for x in xs]

    def check(self) -> None:
        """Gives the caller a chance to cancel."""
        self.progress(0)

    def method(self, function: Function) -> Function:
        """The function as this edit's process has it. Stages and fits are looked up unasked."""
        return self.stand_ins.get(function, function)

    def fit(
        self,
        function: Callable[Concatenate["Scene", Settings], Value],
        *settings: Settings.args,
        **named: Settings.kwargs,
    ) -> Value:
        """`function(self, *settings)`, computed once for this picture and these settings."""
        key = Key(self.key, function, settings, *named.items())
        return self.cache.fit(key, lambda: self.method(function)(self, *settings, **named))

    def suppose(self, value: Value, function: Callable[..., Value], *settings: Hashable) -> None:
        """Makes `value` the result of a fit, which is known from elsewhere."""
        self.cache.fit(Key(self.key, function, settings), lambda: value)

    def has_fit(self, function: Callable[..., Any], *settings: Hashable) -> bool:
        return self.cache.get(Key(self.key, function, settings)) is not None

    def side_for(
        self, function: Callable[..., Any], *settings: Hashable, full: int, draft: int
    ) -> int:
        """The side for `function(scene, side, *settings)`: small for a draft, unless done."""
        return draft if self.draft and not self.has_fit(function, full, *settings) else full


Stage = Callable[[Rendition, Scene], Step | None]


def comes_from_working_size(view: View, size: Size) -> bool:
    """Small views of a large photo need not each read all of it."""
    return max(view.frame) < WORKING_SIDE <= max(size) / 2
