"""`darkroom setup`."""

from pathlib import Path

import click

from darkroom.cli.terminal import PATH, complain, progress_bar, say
from darkroom.errors import DarkroomError
from darkroom.vision.fetching import fetch_weights, offered_by
from darkroom.vision.registry import NETWORKS
from darkroom.vision.weights import missing_networks


@click.command()
@click.option(
    "--from",
    "source",
    type=PATH,
    metavar="FOLDER",
    help="Copy their .safetensors files from here, with no download.",
)
def setup(source: Path | None) -> int:
    """Fetch the vision and outline models, and compile the kernels. Safe to repeat."""
    status, offered = 0, offered_by(source, [*NETWORKS])
    for network in offered:
        try:
            with progress_bar(
                f"Fetching the {network.title} ({network.bytes / 1e6:.0f} MB)"
            ) as progress:
                path = fetch_weights(network, progress or _ignore, source)
            say(f"The {network.title} is in {path.parent}")
        except DarkroomError as error:  # The rest is still worth having.
            complain(f"{error}; run `darkroom setup` again to retry")
            status = 1
    for network in set(missing_networks()).difference(offered):
        complain(f"{source} does not hold the {network.title}, {network.file_name}")
    from darkroom.engine.warmup import warm_up

    with progress_bar("Compiling the kernels") as progress:
        warm_up(progress or _ignore)
    say("The kernels are compiled.")
    return status


def _ignore(done: float) -> None:
    pass
