"""Merges, each as a whole process, beside Hugin and OpenCV's Stitcher."""

import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
from processes import Command, Cost, Row, cost_of
from subject import SHARED, Subject

_STITCHER = (
    "import cv2, sys; cv2.imwrite(sys.argv[1], "
    "cv2.Stitcher.create().stitch([cv2.imread(one) for one in sys.argv[2:]])[1])"
)
_HUGIN = (
    "pto_gen -o a.pto {frames} && cpfind --multirow -o a.pto a.pto && cpclean -o a.pto a.pto && "
    "autooptimiser -a -l -s -m -o a.pto a.pto && "
    "pano_modify --canvas=AUTO --crop=AUTO -o a.pto a.pto && "
    "nona -m TIFF_m -o part a.pto && enblend -o {output} part*.tif; rm -f part*.tif"
)


def _ours(frames: Sequence[Path], output: Path, kind: str) -> Cost:
    return cost_of([sys.executable, "-m", "darkroom", "merge", kind, *frames, "-o", output], output)


def _hugin(frames: Sequence[Path], output: Path) -> Cost | None:
    line = _HUGIN.format(frames=shlex.join(map(str, frames)), output=shlex.quote(str(output)))
    command = ["sh", "-c", f"cd {shlex.quote(str(output.parent))} && {line}"]
    return _if_it_works(command, output) if shutil.which("cpfind") else None


def _if_it_works(command: Command, output: Path) -> Cost | None:
    try:
        return cost_of(command, output)
    except RuntimeError:
        return None


def merge(subject: Subject, output: Path) -> Iterator[Row]:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from merges import views

    photo, output = cv2.imread(str(subject.photo))[..., ::-1], output.with_suffix(".tif")
    frames = views(photo, subject.scratch, 2, size=(4900, 4080), ending="jpg")
    _ours(frames[:2], output, "--panorama")  # It compiles the kernels.
    yield (
        "six frames of 20 MP",
        _ours(frames, output, "--panorama"),
        "Hugin",
        _hugin(frames, output),
    )
    small = cv2.resize(photo[..., ::-1], None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    slices = [subject.scratch / f"slice{index}.jpg" for index in range(50)]
    for index, path in enumerate(slices):
        cv2.imwrite(str(path), cv2.GaussianBlur(small, (0, 0), 0.1 + index / 20))
    for count in (5, 50):
        yield (
            f"a stack of {count} frames of 5 MP",
            _ours(slices[:count], output, "--focus"),
            "",
            None,
        )


def panoramas(subject: Subject, output: Path) -> Iterator[Row]:
    """The results are left in `build/panoramas`, to be looked at."""
    (results := Path("build/panoramas").absolute()).mkdir(parents=True, exist_ok=True)
    for folder in sorted((SHARED / "corpus" / "merge").glob("panorama-*")):
        frames, name = sorted(folder.iterdir()), folder.name
        ours = _ours(frames, results / f"{name}-darkroom.tif", "--panorama")
        yield name, ours, "Hugin", _hugin(frames, results / f"{name}-hugin.tif")
        theirs = results / f"{name}-opencv.tif"
        yield (
            name,
            ours,
            "OpenCV",
            _if_it_works([sys.executable, "-c", _STITCHER, theirs, *frames], theirs),
        )
