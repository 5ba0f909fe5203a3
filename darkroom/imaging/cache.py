"""One store for fits and tiles, limited in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")
_SHARES = 0, 1 / 2, 1 / 32
"""Of the room, which tiles, fits and texts may keep when it is full."""
_OVERHEAD = 2048
"""What an entry is taken to cost besides its arrays."""


class Key:
    """Settings as a dictionary key. They may hold thousands of points, so it hashes them once."""

    __slots__ = ("_hash", "_parts")

    def __init__(self, *parts: Hashable) -> None:
        self._parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self._hash == other._hash and self._parts == other._parts


class Cache:
    """Drops what was used longest ago. Tiles are quick to remake, so fits keep half the room.

    Fits that are text, such as the networks' answers, are small and slowest of all. They go last.
    """

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self._lock = threading.RLock()
        self.clear()
        self._fitting: dict[Hashable, threading.Lock] = {}

    @property
    def used(self) -> int:
        return sum(self._used)

    def get(self, key: Hashable) -> Any:
        with self._lock:
            for shelf in self._shelves:
                if (entry := shelf.get(key)) is not None:
                    shelf.move_to_end(key)
                    return entry[0]
        return None

    def clear(self) -> None:
        with self._lock:
            self._shelves = [OrderedDict[Hashable, tuple[Any, int]]() for _ in _SHARES]
            self._used = [0 for _ in _SHARES]

    def put(self, key: Hashable, value: object, *, is_fit: bool) -> None:
        size = _bytes_in(value) + _OVERHEAD
        is_text = is_fit and isinstance(value, tuple) and isinstance(value[0], str)
        shelf = is_fit + is_text
        with self._lock:
            self._used[shelf] += size - self._shelves[shelf].pop(key, (None, 0))[1]
            self._shelves[shelf][key] = value, size
            while self.used > self.limit:
                full = max(n for n, one in enumerate(_SHARES) if self._used[n] > one * self.limit)
                self._used[full] -= self._shelves[full].popitem(last=False)[1][1]

    def fit(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The stored value, computed first if need be. A second thread waits for the first."""
        with self._lock:
            turn = self._fitting.setdefault(key, threading.Lock())
        try:
            with turn:
                if (found := self.get(key)) is None:
                    found = (compute(),)
                    self.put(key, found, is_fit=True)
                return found[0]
        finally:
            with self._lock:
                self._fitting.pop(key, None)


class Corner(Cache):
    """A part of a cache, whose keys cannot meet those of any other part."""

    def __init__(self, whole: Cache, name: Hashable) -> None:
        super().__init__(whole.limit)
        self._whole, self._name = whole, name

    def get(self, key: Hashable) -> Any:
        return self._whole.get((self._name, key))

    def put(self, key: Hashable, value: object, *, is_fit: bool) -> None:
        self._whole.put((self._name, key), value, is_fit=is_fit)

    def fit(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        return self._whole.fit((self._name, key), compute)


def _bytes_in(value: object) -> int:
    if isinstance(value, np.ndarray):
        return (value.base if isinstance(value.base, np.ndarray) else value).nbytes
    if isinstance(value, str):
        return len(value)
    if isinstance(value, tuple | list):
        return sum(map(_bytes_in, value))
    if is_dataclass(value):
        return sum(_bytes_in(getattr(value, field.name)) for field in fields(value))
    return 0
