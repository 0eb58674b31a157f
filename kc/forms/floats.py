"""Weighted counts in floating point, for one vector of weights or for a NumPy array of many."""

import sys
from array import array
from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from kc.errors import InputError
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native._core import Budget, Factored, weigh_in_floats

CANCELLING = "an input's two weights add up to 0, which only exact arithmetic can take"


class Floats(NamedTuple):
    """For one vector, a float and two lists. For an array, arrays whose last axis runs over the inputs."""

    weight: Any
    marginals: Any
    sensitivities: Any


def is_array(weights: object) -> bool:
    """Without importing NumPy: whoever holds an array has done that."""
    return isinstance(weights, getattr(sys.modules.get("numpy"), "ndarray", ()))


def nearest(number: Fraction) -> float:
    return float(number) if abs(number) < sys.float_info.max else inf if number > 0 else -inf


def by_kind(weights: Any, for_probabilities: float, for_others: float) -> Any:
    """One of the two for each vector of an array. Pairs that all add up to 1 are probabilities."""
    import numpy

    if weights.ndim < 3:
        return for_probabilities
    return numpy.where(numpy.isclose(weights.sum(axis=2), 1).all(axis=1), for_probabilities, for_others)


def of_vector(
    form: Factored, weights: Weights, inputs: Sequence[str], differentiates: bool, budget: Budget
) -> Floats:
    try:
        pairs = [tuple(map(float, weights.get(name, UNWEIGHTED))) for name in inputs]
    except OverflowError:
        raise InputError("a weight is too large for a float") from None
    if any(zero + one == 0 for zero, one in pairs):
        raise InputError(CANCELLING)
    literals = array("d", [weight for zero, one in pairs for weight in (one, zero)])
    answers = weigh_in_floats(form, literals.tobytes(), 1, differentiates, budget)
    [weight], marginals, sensitivities = (array("d", packed).tolist() for packed in answers)
    return Floats(weight, marginals, sensitivities)


def of_array(form: Factored, weights: Any, differentiates: bool, budget: Budget) -> Floats:
    """`weights` is (inputs,) or (vectors, inputs) probabilities, or (vectors, inputs, 2) pairs."""
    import numpy

    literals = _literal_weights(weights, form.width)
    answers = weigh_in_floats(form, literals.tobytes(), len(literals), differentiates, budget)
    weight, marginals, sensitivities = (numpy.frombuffer(packed).copy() for packed in answers)
    batch = weights.shape[:1] if weights.ndim > 1 else ()
    each = (*batch, form.width if differentiates else 0)
    return Floats(weight.reshape(batch)[()], marginals.reshape(each), sensitivities.reshape(each))


def _literal_weights(weights: Any, width: int) -> Any:
    """For each vector and each input, the weight of 1 and then that of 0."""
    import numpy

    if weights.dtype.kind not in "biuf":
        raise InputError(f"an array of weights must hold real numbers, not {weights.dtype}")
    numbers = numpy.atleast_2d(numpy.asarray(weights, dtype=float))
    if weights.ndim == 0 or numbers.shape[1:] not in ((width,), (width, 2)):
        shapes = f"({width},), (vectors, {width}) or (vectors, {width}, 2)"
        raise InputError(f"an array of weights must have the shape {shapes}, not {weights.shape}")
    if numbers.ndim == 2:
        if not ((numbers >= 0) & (numbers <= 1)).all():
            raise InputError("the array must hold probabilities from 0 to 1, or else pairs of weights")
        return numpy.stack([numbers, 1 - numbers], axis=2)
    totals = numbers.sum(axis=2)
    if not numpy.isfinite(totals).all():
        raise InputError("every weight must be a finite number")
    if not totals.all():
        raise InputError(CANCELLING)
    return numbers[:, :, ::-1]
