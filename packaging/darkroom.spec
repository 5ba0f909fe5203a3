# PyInstaller's recipe. build_app.py makes the icon that it names, and then runs it.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from darkroom.files.listing import PHOTO_EXTENSIONS
from darkroom.vision.fetching import fetch_weights
from darkroom.vision.registry import NETWORKS

root = Path(SPECPATH).parent
icon = str(root / "build" / "darkroom.png")
from_skimage = ["data/rocket.jpg", "data/coffee.png", "data/lbpcascade_*.xml"]
never_imported = [
    *"hf_xet hypothesis matplotlib mypy pytest setuptools tkinter".split(),
    *"PySide6.QtNetwork imageio networkx".split(),
    *(f"scipy.{one}" for one in "fft integrate interpolate optimize signal spatial stats".split()),
    *(f"skimage.{one}" for one in "filters io measure morphology restoration".split()),
]
never_loaded = re.compile(
    r"Qt/(translations|plugins/(egldevice|generic|networkinformation|tls))"
    r"|libq(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)|libQt6(EglF|Network)"
)

analysis = Analysis(
    [str(root / "darkroom" / "__main__.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "darkroom/resources"),
        (str(root / "docs" / "guide"), "darkroom/resources/guide"),
        *((str(fetch_weights(one, lambda done: None)), "darkroom/resources/weights") for one in NETWORKS),
        *collect_data_files("skimage", includes=from_skimage),
        *collect_data_files("lensfunpy"),
        *copy_metadata("pyamg"),
    ],
    hiddenimports=collect_submodules("darkroom") + collect_submodules("imagecodecs"),
    excludes=never_imported,
    # numba finds a kernel's cache by the path of its source.
    module_collection_mode={"darkroom": "py"},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="darkroom",
    icon=None if sys.platform == "linux" else icon,
    hide_console="hide-early" if sys.platform == "win32" else None,
)
files = [
    entry
    for entry in analysis.binaries + analysis.datas
    if not never_loaded.search(Path(entry[0]).as_posix())
]
folder = COLLECT(program, files, name="darkroom")

if sys.platform == "darwin":
    photos = {
        "CFBundleTypeName": "Photo",
        "CFBundleTypeRole": "Editor",
        "CFBundleTypeExtensions": [extension[1:] for extension in PHOTO_EXTENSIONS],
    }
    BUNDLE(
        folder,
        name="Darkroom.app",
        icon=icon,
        info_plist={"CFBundleDocumentTypes": [photos], "LSBackgroundOnly": False},
    )
