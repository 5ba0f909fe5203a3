"""`darkroom setup`."""

from pathlib import Path

import click

from darkroom.cli.terminal import PATH, complain, progress_bar, say
from darkroom.errors import DarkroomError
from darkroom.vision.weights import BYTES, FILE_NAME, fetch_weights


@click.command()
@click.option(
    "--from",
    "source",
    type=PATH,
    metavar="FOLDER",
    help=f"Copy {FILE_NAME} from here, with no download.",
)
def setup(source: Path | None) -> int:
    """Fetch the vision model and compile the kernels. Safe to repeat."""
    status = 0
    try:
        with progress_bar(f"Fetching the vision model ({BYTES / 1e6:.0f} MB)") as progress:
            say(f"The vision model is in {fetch_weights(progress or _ignore, source).parent}")
    except DarkroomError as error:  # The kernels are still worth having.
        complain(f"{error}; run `darkroom setup` again to retry")
        status = 1
    from darkroom.engine.warmup import warm_up

    with progress_bar("Compiling the kernels") as progress:
        warm_up(progress or _ignore)
    say("The kernels are compiled.")
    return status


def _ignore(done: float) -> None:
    pass
