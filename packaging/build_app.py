"""Builds dist/darkroom, a bundle that needs no Python."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import PyInstaller.__main__
from packaging.requirements import Requirement
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from darkroom.vision.registry import NETWORKS

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUNDLE = ROOT / "dist" / "darkroom"
ICON = ROOT / "resources" / "icons" / "darkroom.svg"


def draw_icon(path: Path) -> None:
    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(512, 512))
    path.parent.mkdir(exist_ok=True)
    if not reader.read().save(str(path)):
        sys.exit(f"{ICON}: {reader.errorString()}")


def dependencies(name: str) -> Iterator[str]:
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            yield metadata.distribution(requirement.name).name
            yield from dependencies(requirement.name)


def gather_licences(folder: Path) -> None:
    """Each dependency's own notices, as its package carries them."""
    folder.mkdir()
    shutil.copy(ROOT / "docs" / "licences.md", folder / "README.md")
    notices = (
        f"{one.file_name}, in _internal/darkroom/resources/weights, is {one.name}, by {one.maker}, "
        f"unchanged from https://huggingface.co/{one.repository}. Its licence is {one.licence}, "
        f"whose text is at https://spdx.org/licenses/{one.licence}.html.\n"
        for one in NETWORKS
    )
    (folder / "weights-notice.txt").write_text("\n".join(notices))
    for name in set(dependencies("darkroom")):
        for file in metadata.files(name) or ():
            if (
                re.search(r"(?i)licen[cs]e|copying|notice|METADATA$", str(file))
                and ".py" not in file.suffix
            ):
                (folder / name).mkdir(exist_ok=True)
                shutil.copy(str(file.locate()), folder / name / "-".join(file.parts[1:]))


def strip_symbols(folder: Path) -> None:
    """Not from all: `strip` breaks some libraries whose paths a wheel's builder has patched."""
    patterns = "libpython3*", "python3*/lib-dynload/*.so", "llvmlite/binding/*.so"
    subprocess.run(["strip", *(path for one in patterns for path in folder.glob(one))], check=True)


def main() -> None:
    draw_icon(ROOT / "build" / "darkroom.png")
    places = "--distpath", str(BUNDLE.parent), "--workpath", str(ROOT / "build")
    PyInstaller.__main__.run([str(HERE / "darkroom.spec"), *places, "-y", "--log-level=ERROR"])
    gather_licences(BUNDLE / "licences")
    if sys.platform == "linux":
        strip_symbols(BUNDLE / "_internal")
        for path in (ICON, HERE / "darkroom.desktop", HERE / "install.sh"):
            shutil.copy(path, BUNDLE)
    elif sys.platform == "win32":
        shutil.copy(HERE / "install.cmd", BUNDLE)
    subprocess.run([BUNDLE / "darkroom", "setup"], check=True)  # Kernels for a processor like this.
    print(f"The bundle is {BUNDLE}")


if __name__ == "__main__":
    main()
