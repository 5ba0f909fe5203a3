"""The `darkroom` command. Each subcommand imports the engine only when it runs."""

import glob
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from darkroom import __version__
from darkroom.cli.export import export
from darkroom.cli.info import info
from darkroom.cli.merge import merge
from darkroom.cli.setup import setup
from darkroom.cli.terminal import complain
from darkroom.cli.tools import look, lut, mask, presets, rate
from darkroom.errors import DarkroomError

OpenWindow = Callable[[Sequence[Path]], int]
_INTERRUPTED = 130


@click.group(
    commands=[export, look, lut, mask, merge, presets, rate, info, setup],
    subcommand_metavar="[PHOTO... | FOLDER | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="Darkroom")
def darkroom() -> None:
    """Open the window on photos or a folder, or run one of the commands."""


def run(arguments: Sequence[str], open_window: OpenWindow) -> int:
    """Returns the exit status: 0 done, 1 some file failed, 2 bad usage."""
    try:
        if sys.platform == "win32":
            arguments = [name for argument in arguments for name in _expanded(argument)]
        if not arguments or _name_photos(arguments):
            return _window([*map(Path, arguments)], open_window)
        return darkroom.main(arguments, "darkroom", standalone_mode=False) or 0
    except click.ClickException as error:
        complain(error.format_message())
        return error.exit_code
    except DarkroomError as error:
        complain(str(error))
        return 1
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted")
        return _INTERRUPTED


def _expanded(argument: str) -> list[str]:
    """Windows leaves wildcards to the program. Brackets are no wildcard there."""
    if argument.startswith("-") or not {"*", "?"} & set(argument):
        return [argument]
    return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]  # noqa: PTH207


def _name_photos(arguments: Sequence[str]) -> bool:
    """A bare word that is no file is taken for a misspelt command."""
    first = arguments[0]
    is_path = os.path.exists(first) or "." in first or os.sep in first  # noqa: PTH110
    has_options = any(argument.startswith("-") for argument in arguments)
    return is_path and first not in darkroom.commands and not has_options


def _window(paths: list[Path], open_window: OpenWindow) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        if paths and not paths[0].is_dir():
            from darkroom.files.decode import read_size

            read_size(paths[0])  # A bad file is the more useful complaint.
        raise DarkroomError(
            "there is no display to open the window on; `darkroom export` needs none"
        )
    try:
        return open_window(paths)
    except ImportError as error:
        raise DarkroomError(f"the window needs a library that is missing: {error}") from None
