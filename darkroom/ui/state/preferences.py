"""What the window remembers from one day to the next."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import make_folder

Value = TypeVar("Value", bool, int, str, list[Any])
MOST_RECENT = 10


class Preferences:
    """Conveniences only, so a file that cannot be read or written is no error."""

    def __init__(self) -> None:
        self._path = platformdirs.user_config_path("darkroom", appauthor=False) / "window.json"
        self._values: dict[str, Any] = {}
        with suppress(OSError, ValueError, TypeError, RecursionError):
            self._values = dict(json.loads(self._path.read_bytes()))

    def get(self, name: str, default: Value) -> Value:
        value: Any = self._values.get(name)
        return value if type(value) is type(default) else default

    def set(self, name: str, value: Value) -> None:
        self._values[name] = value

    def write(self) -> None:
        with suppress(DarkroomError):
            make_folder(self._path.parent)
            text = json.dumps(self._values.copy(), indent=2)
            write_whole(self._path, text.encode(), overwrite=True)

    @property
    def recent(self) -> list[Path]:
        return [Path(name) for name in self.get("recent", []) if isinstance(name, str)]

    def add_recent(self, path: Path) -> None:
        paths = [path, *(other for other in self.recent if other != path)]
        self.set("recent", [str(one) for one in paths[:MOST_RECENT]])
