"""Averages of models. Quantiles average into a distribution of the shape between theirs."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from darkroom.imaging.histograms import resampled

Measured = TypeVar("Measured", bound=Any)


def rounded(values: Any, places: int = 3) -> tuple[float, ...]:
    """Numbers as an edit stores them."""
    return tuple(np.round(np.asarray(values, float), places).tolist())


def averaged(models: Sequence[Measured], weights: Sequence[float]) -> Measured:
    """The heaviest model, with each list of numbers that all have replaced by their mean."""
    means = {}
    for field in fields(models[0]):
        lists = [getattr(model, field.name) for model in models]
        if isinstance(lists[0], tuple) and all(lists):
            count = max(map(len, lists))
            mean = np.average([resampled(values, count) for values in lists], 0, weights)
            means[field.name] = rounded(mean, 5)
    return replace(models[int(np.argmax(weights))], **means)
