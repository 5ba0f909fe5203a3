"""From a few patches to all that belong with them. Scores are above 0 for those that do."""

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import pieces
from darkroom.imaging.geometry import Size
from darkroom.imaging.jit import f32, kernel
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.probes import probe

_FEWEST_SEEDS = 8
_CUT = 0.25
_SMALLEST_PART = 0.1
_REMOTENESS = 0.08
_STIFFNESS = 30
_SURELY_SKY = 2
_SHY = {"foliage": 0.6}
"""That probe learnt from sunlit leaves, and is slow to own a dark or snowy wood."""
_LEAST_PEAK = {"sky": 0.4, "people": 0.4, "subject": -0.6, "foliage": 0.3, "water": 0.4}
"""What the likeliest patches must score for there to be any of that kind."""


def grown(photo: Description, seeds: Array, extent: float = 0) -> Array:
    """The thing that the seeds lie on. `extent` runs from a part of it to all such things."""
    usual = _completed(photo, _nearby_alike(photo, seeds), seeds)
    if extent <= 0:
        return _part_of(photo, usual, seeds, _SMALLEST_PART**-extent) if extent else usual
    # First the whole of which it is a part, such as a face's owner, and then the others.
    wider = _alike(
        photo, seeds, _CUT - 0.16 * min(extent, 0.5), _REMOTENESS * max(1 - 2 * extent, 0)
    )
    if extent > 0.3 and np.mean((people := of_kind(photo, "people"))[seeds] > 0) > 0.5:
        wider = people
    return np.maximum(usual, wider if extent > 0.6 else touched(wider, seeds, photo.grid))


def _nearby_alike(photo: Description, seeds: Array) -> Array:
    return touched(_alike(photo, seeds, _CUT, _REMOTENESS), seeds, photo.grid)


def _completed(photo: Description, scores: Array, seeds: Array) -> Array:
    """Half of the subject means all of it, as with a cat's head. A face means only the face."""
    subject = touched(of_kind(photo, "subject"), seeds, photo.grid)
    on_subject = (
        np.mean(subject[seeds] > 0) > 0.6 and np.mean(probe(photo, "skin")[seeds] > 0) < 0.7
    )
    if on_subject and np.mean(scores[subject > 0] > 0) > 0.45:
        return touched((scores + subject) / 2, seeds, photo.grid)
    return scores


def without_holes(scores: Array, grid: Size) -> Array:
    """A badge or an eye is unlike what is round it. Colour is left to tell it from a real gap."""
    numbers = islands(scores <= 0, grid).reshape(grid[::-1])
    is_hole = np.bincount(numbers.ravel()) <= min(0.04 * np.count_nonzero(scores > 0), 16)
    is_hole[np.r_[0, numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]] = False
    return np.where(is_hole[numbers.ravel()], 0.4, scores)


def _alike(photo: Description, seeds: Array, cut: float, distance_penalty: float) -> Array:
    """The penalty is for lying beyond a change of features, on the way from the seeds."""
    features = centred(photo)
    examples = _with_neighbours(features, seeds, photo.grid)
    # The ground under a car is much like the car, but far less of a subject.
    standing = probe(photo, "subject")
    cuts = cut + 0.06 * np.clip(np.abs(standing - np.median(standing[examples])) - 0.5, 0, 2)
    scores = _likeness(features, examples) - cuts
    for _ in range(2):
        # A large thing is much of the photo's mean. It stands out best against the rest alone.
        features = centred(photo, np.where(scores > 0, 0.05, 1))
        whole = unit(features[(touched(scores, seeds, photo.grid) > 0) | seeds].mean(axis=0))
        scores = 0.6 * _likeness(features, examples) + 0.4 * (features @ whole) - cuts
    remote = distance_penalty * remoteness(features, seeds, photo.grid)
    # A classifier makes little of a thing of a few patches, which is plain from likeness alone.
    return np.maximum(relearnt(photo, scores, seeds, remote), 4 * (scores - remote - 0.3))


def _part_of(photo: Description, whole: Array, seeds: Array, share: float) -> Array:
    """That share of a thing which is most like the seeds, and nearest to them."""
    inside = (whole > 0) | seeds
    features = centred(photo, 0.05 + inside)
    closeness = _likeness(features, seeds) - 0.2 * remoteness(features, seeds, photo.grid)
    count = max(round(share * inside.sum()), 2 * np.count_nonzero(seeds), 6)
    cut = np.sort(closeness[inside])[-min(count, inside.sum())]
    return touched(np.minimum(whole, np.tanh(8 * (closeness - cut) + 0.4)), seeds, photo.grid)


def of_kind(photo: Description, kind: str) -> Array:
    """All of one of the kinds that a selection can ask for."""
    odds = probe(photo, kind)
    peak = float(np.sort(odds)[-3:].mean())
    if peak < _LEAST_PEAK[kind]:
        return np.full_like(odds, -1)
    if kind == "sky":
        return sky(photo)
    if kind in ("foliage", "water"):
        is_sky = (of_kind(photo, "sky") > 0) & (odds < 0.3)
        return _all_of(photo, np.where(is_sky, -1, odds + _SHY.get(kind, 0)), _LEAST_PEAK[kind])
    # How sure a probe is varies from photo to photo, but not which patches it prefers.
    cut = min((peak + float(np.percentile(odds, 20))) / 2, 0.1 if kind == "subject" else -0.1)
    numbers = islands(odds > cut, photo.grid)
    if kind == "people":
        kept = np.isin(numbers, numbers[odds >= _LEAST_PEAK[kind]])
    else:
        interest = np.bincount(numbers, np.maximum(odds - cut, 0))
        kept = (interest >= 0.2 * interest.max())[numbers]
    scores = np.tanh(np.where(kept, odds - cut, -np.abs(odds - cut)))
    scores = (scores + relearnt(photo, scores, np.zeros_like(kept))) / 2
    if kind == "people" or not (core := scores > max(scores.max() / 2, 0)).any():
        return scores
    people = of_kind(photo, "people")
    if np.mean(people[core] > 0) > 0.5:
        return np.maximum(scores, touched(people, core, photo.grid))
    whole = _nearby_alike(photo, core)
    return whole + 0.3 * scores


def _all_of(photo: Description, odds: Array, least: float) -> Array:
    """Each patch of it that is sure somewhere, and what this photo shows to be the same."""
    numbers = islands(odds > 0, photo.grid)
    scores = np.tanh(np.where(np.isin(numbers, numbers[odds >= least]), odds, -np.abs(odds)))
    return (scores + relearnt(photo, scores, odds >= least + 0.5)) / 2


def sky(photo: Description, seeds: Array | bool = False) -> Array:
    """All of it, but not what reflects it from further down, unless that holds a seed."""
    odds = probe(photo, "sky")
    numbers, rows = islands(odds > 0, photo.grid), np.arange(len(odds)) // photo.grid[0]
    highest = np.isin(numbers, numbers[odds > 0][: photo.grid[0] // 2])
    above = rows <= rows[highest].max(initial=0) + 1
    kept = np.isin(numbers, numbers[above | seeds | (odds > _SURELY_SKY)])
    return np.where(kept, np.tanh(odds), -1)


def contested(photo: Description, seeds: Array, rivals: Array) -> Array:
    """What goes with the seeds rather than with their rivals, and lies next to them."""
    features = centred(photo)
    own, theirs = _likeness(features, seeds), _likeness(features, rivals)
    near, far = (remoteness(features, start, photo.grid) for start in (seeds, rivals))
    lead = own - theirs + 0.9 * (far - near) / (far + near + 1e-6) - 0.08
    return touched(np.clip(4 * np.minimum(lead, own - 0.15), -1, 1), seeds, photo.grid)


def unlike(photo: Description, seeds: Array, among: Array) -> Array:
    """The half of some patches that is least like the seeds."""
    likeness = _likeness(centred(photo), seeds)
    return among & ~seeds & (likeness <= min(np.median(likeness[among]), 0.2))


def relearnt(photo: Description, scores: Array, seeds: Array, handicap: Array | float = 0) -> Array:
    """A ridge classifier, fitted to the answer so far, drops its accidents and fills its gaps."""
    inputs = np.column_stack([centred(photo), np.ones(len(seeds), np.float32)])
    weighted = inputs * np.where(seeds, f32(10), f32(1))[:, None]
    scores = scores - handicap
    count = np.count_nonzero((scores > 0) | seeds)
    stiffness = _STIFFNESS * (count + 1) / (count + 30)  # Or a small thing would be smoothed away.
    gram = weighted.T @ inputs + np.float32(stiffness) * np.eye(inputs.shape[1], dtype=np.float32)
    inverse = np.linalg.inv(gram)
    for _ in range(3):
        labels = np.where((scores > 0) | seeds, f32(1), f32(-1))
        scores = inputs @ (inverse @ (labels @ weighted)) - handicap
    return scores


def centred(photo: Description, weights: Array | None = None) -> Array:
    """Less what all of the photo has in common, which would make every patch alike."""
    shares = np.ones(len(photo.features)) if weights is None else weights
    return unit(photo.features - (shares / shares.sum()).astype(np.float32) @ photo.features)


def islands(chosen: Array, grid: Size) -> Array:
    """A number from 1 for each connected group of chosen patches, and 0 for the others."""
    return pieces(chosen.reshape(grid[::-1])).ravel()


def touched(scores: Array, seeds: Array, grid: Size) -> Array:
    """Without the islands that hold no seed."""
    numbers = islands((scores > 0) | seeds, grid)
    return np.where(np.isin(numbers, numbers[seeds]), scores, -np.abs(scores))


def remoteness(features: Array, seeds: Array, grid: Size) -> Array:
    """How much the features change on the easiest way from the seeds to each patch."""
    laid_out = features.reshape(grid[1], grid[0], -1)
    across, down = (
        (1 - np.einsum("yxc,yxc->yx", first, second)) ** 2 + np.float32(0.001)
        for first, second in ((laid_out[:, 1:], laid_out[:, :-1]), (laid_out[1:], laid_out[:-1]))
    )
    return _easiest_ways(across, down, seeds.reshape(grid[::-1])).ravel()


def _likeness(features: Array, seeds: Array) -> Array:
    """Half to the two nearest seeds, and half to their mean."""
    nearest = np.sort(features @ features[seeds].T, axis=1)[:, -2:]
    return (nearest.mean(axis=1) + features @ unit(features[seeds].mean(axis=0))) / 2


def _with_neighbours(features: Array, seeds: Array, grid: Size) -> Array:
    """A click is too small a sample, so the patches most like it join it."""
    if np.count_nonzero(seeds) >= _FEWEST_SEEDS:
        return seeds
    scores = touched(_likeness(features, seeds) - 0.4, seeds, grid)
    return seeds | (scores > max(np.sort(scores)[-min(_FEWEST_SEEDS + 1, len(scores))], 0))


@kernel
def _easiest_ways(across: Array, down: Array, start: Array) -> Array:
    total = np.where(start, f32(0), f32(1e6))
    changed = True
    while changed:
        changed = False
        for y in range(total.shape[0]):
            for x in range(total.shape[1]):
                for v, u in ((y, x + 1), (y + 1, x)):
                    if v < total.shape[0] and u < total.shape[1]:
                        step = across[y, x] if v == y else down[y, x]
                        if abs(total[y, x] - total[v, u]) > step + f32(1e-4):
                            most = min(total[y, x], total[v, u]) + step
                            total[y, x], total[v, u] = (
                                min(total[y, x], most),
                                min(total[v, u], most),
                            )
                            changed = True
    return total
