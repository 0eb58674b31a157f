"""Weights on literals, in exact fractions."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeVar, cast

from kc.errors import InputError
from kc.logic.netlist import Naming, Netlist

Given = TypeVar("Given")
Number = int | float | str | Fraction
Weights = Mapping[str, tuple[Fraction, Fraction]]  # of 0, and of 1
GivenWeights = Mapping[str, Number | tuple[Number, Number]]

UNWEIGHTED = (Fraction(1), Fraction(1))
FAIR = (Fraction(1, 2), Fraction(1, 2))


def weights_from(
    given: GivenWeights | None, inputs: Sequence[str], determined: Sequence[str] = ()
) -> Weights:
    """A weight for each literal, from each input's probability or its pair of weights.

    An input that is left out is a fair coin if all that is given are probabilities, and else weighs 1.
    So do those that a form leaves out because they are `determined`.
    """
    return _completed(_pairs(given, inputs), [*inputs, *determined])


def weights_for(netlist: Netlist, given: GivenWeights | None) -> Weights:
    """The same for a netlist. A hidden input may have a weight, which has no effect, even on the default."""
    pairs = _pairs(dealiased(given, netlist.naming), netlist.variables)
    return _completed(pairs, [*netlist.inputs, *(netlist.determined if netlist.projection is None else ())])


def own_weights_of(inputs: Sequence[str], own: Weights) -> Weights:
    """A source's own weights, for some of its inputs. If it has any, the rest weigh 1."""
    kept = {name: own[name] for name in inputs if name in own}
    return kept if kept or not own else dict.fromkeys(inputs, UNWEIGHTED)


def left_out_weight(determined: Sequence[str], weights: Weights) -> Fraction:
    """What the inputs that a form leaves out weigh in each model. Both values of each weigh the same."""
    return Fraction(1, 1 << sum(weights.get(name) == FAIR for name in determined))


def scales_models(multiplier: Fraction) -> bool:
    """A preprocessor's factor that is no natural number came from weights, and scales only those."""
    return multiplier.denominator == 1 and multiplier >= 0


def dealiased(given: Given, naming: Naming) -> Given:
    """A mapping by name with each alias replaced by its variable. Anything else stays as it is."""
    if not (naming.aliases and isinstance(given, Mapping)):
        return given
    variables, values = naming.by_alias(), {}
    for name, value in given.items():
        if (variable := variables.get(name, name)) in values:
            raise InputError(f"input {variable} is given twice, by its number and by its name")
        values[variable] = value
    return cast(Given, values)


def _pairs(given: GivenWeights | None, names: Sequence[str]) -> Weights:
    given = {} if given is None else given
    if not isinstance(given, Mapping):
        raise TypeError(f"weights must map names of inputs to numbers, not be a {type(given).__name__}")
    if unknown := sorted(given.keys() - set(names), key=str):
        raise InputError(f"there is a weight for {unknown[0]}, which is not an input")
    return {name: _pair(name, value) for name, value in given.items()}


def _completed(pairs: Weights, inputs: Sequence[str]) -> Weights:
    default = FAIR if all(sum(pairs[name]) == 1 for name in inputs if name in pairs) else UNWEIGHTED
    return {name: pairs.get(name, default) for name in inputs}


def _pair(name: str, value: Number | tuple[Number, Number]) -> tuple[Fraction, Fraction]:
    try:
        zero, one = (
            map(_exact, value) if isinstance(value, tuple | list) else (1 - _exact(value), _exact(value))
        )
    except (ValueError, TypeError, ZeroDivisionError):
        raise InputError(f"the weight of {name} is not a number or a pair of numbers") from None
    if not isinstance(value, tuple | list) and not 0 <= one <= 1:
        raise InputError(f"{name} needs a probability from 0 to 1, or a pair of weights")
    return zero, one


def _exact(number: Number) -> Fraction:
    """A float means the decimal that it prints as: 0.1 is 1/10."""
    if isinstance(number, int | Fraction):
        return Fraction(number)
    if re.search(r"[eE][-+]?[\d_]{5}", text := str(number)):
        raise ValueError("such a power of ten would take ages to expand")
    return Fraction(text)
