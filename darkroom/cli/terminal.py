"""What the commands print, and the arguments that they share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from darkroom.errors import DarkroomError

PATH = click.Path(path_type=Path, readable=False)
edit_option = click.option(
    "--edit",
    "edit_file",
    type=PATH,
    metavar="FILE",
    help="An edit, or a Lightroom .xmp. Default: the sidecar.",
)
overwrite_option = click.option("--overwrite", is_flag=True, help="Replace an existing file.")


def say(line: object, *, error: bool = False) -> None:
    """One line that any terminal can show, whatever a file's name holds."""
    stream = sys.stderr if error else sys.stdout
    if stream is not None:
        text = "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in str(line))
        encoding = stream.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def complain(message: str) -> None:
    say(f"darkroom: {message}", error=True)


@contextmanager
def bad_usage() -> Iterator[None]:
    """An error here is the fault of the arguments, not of a file."""
    try:
        yield
    except DarkroomError as error:
        raise click.UsageError(str(error)) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """Shown on a terminal only."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1.0, desc=label, bar_format="{l_bar}{bar}| {remaining}", leave=False) as bar:

        def show(done: float) -> None:
            with bar.get_lock():
                bar.update(max(done - bar.n, 0))

        yield show
