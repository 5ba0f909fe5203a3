"""The whole stylise fit at 1024x640 with mask 200, against the exact geodesic filter alone."""

from statistics import median

import cv2
import numpy as np
from sliders import seconds
from subject import Subject

from darkroom import Edit, Photo
from darkroom.methods.stylize.geodesic import geodesic_filter

MASK = 200


def measure(subject: Subject) -> dict[str, float]:
    small, path = cv2.imread(str(subject.photo)), subject.scratch / "small.png"
    small = cv2.resize(small, (1024, 640), interpolation=cv2.INTER_AREA)
    cv2.imwrite(str(path), small)
    planes = np.moveaxis(small, -1, 0).astype(np.float32, order="C")
    edit = Edit.from_dict({"stylize": {"amount": 1, "mask_size": MASK}})
    contenders = {
        "fit": lambda: Photo.open(path).render(edit),
        "exact": lambda: geodesic_filter(planes, MASK, 1, lambda done: None),
    }
    contenders["fit"]()  # It compiles the kernels of both.
    turns = [{name: seconds(work) for name, work in contenders.items()} for _ in range(3)]
    return {name: median(turn[name] for turn in turns) for name in contenders}
