"""Nothing was fitted on these faces. Constants were chosen on the even ones."""

import numpy as np
import pytest
from corpus import needs_corpus, thorough
from face_scores import faces, overlaps, pooled, retouching
from pictures import edit_of

from darkroom import Photo

pytestmark = [needs_corpus, thorough, pytest.mark.usefixtures("outlines")]


def test_parts_of_faces(figure):
    counts = [one for _, one in sorted((overlaps(*face) for face in faces(1)), key=lambda x: x[0])]
    every, darker, lighter = map(pooled, (counts, counts[:15], counts[15:]))
    figure(f"{every}; the darker half {darker}, and the lighter {lighter}")
    assert every["face"] >= 0.87 and every["hair"] >= 0.81
    assert min(every["eyes"], every["lips"]) >= 0.68
    assert abs(darker["face"] - lighter["face"]) < 0.04


def test_skin(figure):
    found = []
    for path, parts in faces(1):
        photo, others = Photo.open(path), np.isin(parts, (4, 5, 11, 12, 13))
        after = photo.render(edit_of(portrait={"skin": 0.7}))
        found.append(retouching(photo.render(), after, parts == 1, others))
    (taken, kept, _, _), (_, _, moved, spilt) = np.mean(found, axis=0), np.max(found, axis=0)
    figure(f"blotches -{taken:.0%}, texture {kept:.2f}; at most {moved:.2f} and {spilt:.2f} ΔE")
    assert taken >= 0.3 and kept >= 0.7 and moved < 2 and spilt < 1
