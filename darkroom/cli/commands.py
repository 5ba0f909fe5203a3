"""The `darkroom` command. Each subcommand imports the engine only when it runs."""

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from darkroom import __version__
from darkroom.cli.export import export
from darkroom.cli.info import info
from darkroom.cli.setup import setup
from darkroom.cli.terminal import complain
from darkroom.cli.tools import look, lut, mask, merge
from darkroom.errors import DarkroomError

OpenWindow = Callable[[Path | None], int]
_INTERRUPTED = 130


@click.group(
    commands=[export, look, lut, mask, merge, info, setup],
    subcommand_metavar="[PHOTO | FOLDER | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="Darkroom")
def darkroom() -> None:
    """Open the window on a photo or a folder, or run one of the commands."""


def run(arguments: Sequence[str], open_window: OpenWindow) -> int:
    """Returns the exit status: 0 done, 1 some file failed, 2 bad usage."""
    try:
        if not arguments:
            return _window(None, open_window)
        if _names_a_photo(arguments):
            return _window(Path(arguments[0]), open_window)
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


def _names_a_photo(arguments: Sequence[str]) -> bool:
    """A bare word that is no file is taken for a misspelt command."""
    first = arguments[0]
    is_path = os.path.exists(first) or "." in first or os.sep in first  # noqa: PTH110
    return len(arguments) == 1 and first not in darkroom.commands and first[:1] != "-" and is_path


def _window(path: Path | None, open_window: OpenWindow) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        if path and not path.is_dir():
            from darkroom.files.decode import read_size

            read_size(path)  # A bad file is the more useful complaint.
        raise DarkroomError(
            "there is no display to open the window on; `darkroom export` needs none"
        )
    try:
        return open_window(path)
    except ImportError as error:
        raise DarkroomError(f"the window needs a library that is missing: {error}") from None
