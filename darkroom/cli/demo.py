"""What `make run` does with no display: edits the sample photo, and writes a before and after."""

import sys
from pathlib import Path

import numpy as np

from darkroom import Edit, Photo
from darkroom.engine.models.sample import sample_photo
from darkroom.files.encode import write_image
from darkroom.files.folders import make_folder
from darkroom.files.formats import FORMATS

EDIT = {
    "look": {"model": "deep-landscape", "amount": 0.6, "color": "keep"},
    "regions": [
        {
            **Edit.starting_values("region"),
            "name": "sky",
            "exposure": 0.7,
            "saturation": 0.3,
            "strokes": [
                {"points": [[0.2, 0.12], [0.42, 0.1]]},
                {"points": [[0.58, 0.1], [0.8, 0.14]]},
            ],
        }
    ],
}


def main(path: Path) -> None:
    photo = Photo.open(sample_photo())
    pair = np.hstack([photo.render(Edit()), photo.render(Edit.from_dict(EDIT))])
    make_folder(path.parent)
    write_image(path, pair, FORMATS["jpeg"], overwrite=True)
    print(f"The sample photo, before and after strokes and a look: {path.absolute()}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
