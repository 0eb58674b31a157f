"""The public `FactoredDsop`: one output in factored form, with the questions that it answers."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import isnan
from operator import index
from random import Random
from typing import Any

from kc import effort
from kc.counting.weighing import IntegerWeights, quotient
from kc.errors import InputError
from kc.formats import factored
from kc.formats.nnf import legend
from kc.formats.source import Source
from kc.forms import exact
from kc.forms import floats as in_floats
from kc.forms.sampling import form_sampler, require_sample_size
from kc.logic.assumptions import checked_values
from kc.logic.factored import Forms, input_edge, substituted
from kc.logic.netlist import Netlist
from kc.logic.sop import rows_of
from kc.logic.weights import (
    GivenWeights,
    Weights,
    dealiased,
    left_out_weight,
    own_weights_of,
    scales_models,
    weights_from,
)
from kc.native import _core
from kc.native._core import CubeIndex, Factored
from kc.runtime.limits import budget_for
from kc.words import some

NO_WEIGHT = "no model weighs anything"
MOST_STREAMED = 1 << 52  # cubes that the core can list by their numbers; no run can get that far


class FactoredDsop:
    """One output as sums of disjoint parts and products of independent ones, which is a d-DNNF.

    Each question takes time in proportion to its nodes, however many cubes they stand for. `weights` are
    those of `kc.weigh`. With `floats`, or with a NumPy array of weights, the answer is in floating point.
    """

    def __init__(self, forms: Forms, notes: tuple[str, ...] = ()) -> None:
        if not isinstance(forms, Forms):
            raise TypeError("factored forms come from kc.factor, and are not built by hand")
        self._forms = forms
        self._budget = budget_for(None, None)
        self.notes = notes

    def __repr__(self) -> str:
        return f"<FactoredDsop: {self.nodes} nodes over {len(self.inputs)} inputs>"

    @property
    def inputs(self) -> tuple[str, ...]:
        return self._forms.inputs

    @property
    def determined(self) -> tuple[str, ...]:
        """The inputs of the source that are left out, since the others settle their values."""
        return self._forms.determined

    @property
    def nodes(self) -> int:
        return sum(form.nodes for form in self._forms.values())

    @property
    def outputs(self) -> tuple[str, ...]:
        return tuple(self._forms)

    def output(self, name: str) -> "FactoredDsop":
        """The form of one of several outputs. Only such a one answers questions."""
        if name not in self._forms:
            raise InputError(f"there is no output {name}")
        multipliers = {key: factor for key, factor in self._forms.multipliers.items() if key == name}
        alone = replace(self._forms, forms={name: self._forms[name]}, multipliers=multipliers, latches=())
        return FactoredDsop(alone, self.notes)

    def count(self) -> int:
        """The exact number of models."""
        whole = self._multiplier.numerator if scales_models(self._multiplier) else 1
        return _core.count_models(self._form, self._budget) * whole

    def weigh(self, weights: GivenWeights | Any = None, floats: bool = False) -> Any:
        """The weighted count, as a Fraction: the probability, if `weights` are the inputs' chances."""
        if floats or in_floats.is_array(weights):
            return self._floats(weights, differentiates=False).weight * self._float_factor(weights)
        whole = self._whole(weights)
        weight = _core.weigh_models(self._form, whole.of_literals(range(len(self.inputs))), self._budget)
        return quotient(weight, whole.denominator) * self._factor(weights)

    def marginals(self, weights: GivenWeights | Any = None, floats: bool = False) -> Any:
        """By name, the share of the weighted models in which each input is 1."""
        if in_floats.is_array(weights):
            return self._floats(weights, differentiates=True).marginals
        if floats:
            shares = self._floats(weights, differentiates=True).marginals
            shares = None if any(map(isnan, shares)) else shares
        else:
            shares = exact.marginals(self._form, self._whole(weights), self._budget)
        if shares is None:
            raise InputError("there are no marginals, since the models add up to 0")
        return dict(zip(self.inputs, shares, strict=True))

    def sensitivities(self, weights: GivenWeights | Any = None, floats: bool = False) -> Any:
        """By name, the derivative of `weigh` by each input's chance. It is also Birnbaum's importance."""
        if in_floats.is_array(weights):
            slopes = self._floats(weights, differentiates=True).sensitivities
            return (slopes.T * self._float_factor(weights)).T
        if floats:
            slopes = self._floats(weights, differentiates=True).sensitivities
        else:
            slopes = exact.sensitivities(self._form, self._whole(weights), self._budget)
        factor = self._float_factor(weights) if floats else self._factor(weights)
        return {name: slope * factor for name, slope in zip(self.inputs, slopes, strict=True)}

    def condition(self, values: Mapping[str, int]) -> "FactoredDsop":
        """The form over the other inputs, once these are fixed."""
        forms, values = self._forms, checked_values(self._known(values), self.inputs, self._forms.naming)
        places = {name: k for k, name in enumerate(name for name in self.inputs if name not in values)}
        images = [int(values[name]) if name in values else input_edge(places[name]) for name in self.inputs]
        rest = replace(
            forms,
            inputs=tuple(places),
            forms=dict.fromkeys(forms, substituted(self._form, images, len(places), self._budget)),
            naming=forms.naming.among(places),
            weights=own_weights_of(list(places), forms.weights),
        )
        return FactoredDsop(rest, self.notes)

    def most_probable(self, weights: GivenWeights | None = None) -> dict[str, int]:
        """A model of the largest weight."""
        if (point := exact.most_probable(self._form, self._whole(weights), self._budget)) is None:
            raise InputError(NO_WEIGHT)
        return dict(zip(self.inputs, point, strict=True))

    def sample(
        self, count: int = 1, seed: int | None = None, weights: GivenWeights | None = None
    ) -> list[dict[str, int]]:
        """Models drawn with replacement: uniformly, or by `weights`. The same seed draws the same ones."""
        require_sample_size(count)
        whole = self._whole({} if weights is None else weights)
        whole.require_nonnegative()
        draw = form_sampler(self._form, range(len(self.inputs)), whole, Random(seed), self._budget)
        if draw is None:
            raise InputError(NO_WEIGHT if self._form.cubes else "there is no model to sample")
        return [dict(zip(self.inputs, draw(), strict=True)) for _ in range(count)]

    def cube_count(self) -> int:
        """The number of cubes, which `len` could not hold."""
        return self._index.size

    def cube(self, number: int) -> str:
        """The cube that `cubes` would give at this place, counted from 0."""
        if not 0 <= index(number) < self._index.size:
            raise IndexError("there is no cube of this number")
        return self._row(self._index.cube(index(number), self._budget))

    def cubes(self) -> Iterator[str]:
        """The disjoint cubes as rows such as `1-0`, each made when it is asked for."""
        width = len(self.inputs)
        for start in range(0, min(self._index.size, MOST_STREAMED), effort.FIRST_BATCH_CUBES):
            batch = self._form.list(start, effort.FIRST_BATCH_CUBES, self._budget)
            yield from rows_of(batch, range(width), width)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write a d-DNNF with its legend, which `kc.factor` loads, or a netlist of several levels."""
        format = factored.format_for(os.fspath(path), format)
        with ExitStack() as cleanup:
            destination = factored.Destination(os.fsdecode(path), format, cleanup)
            destination.write(factored.render(self._forms, format, False, self._budget))

    def __reduce__(self) -> tuple[object, ...]:
        nodes = list(map(bytes, self._forms.values()))
        return _unpickled, (
            legend.write(self._forms, b""),
            nodes[0] if len(nodes) == 1 else nodes,
            self.notes,
        )

    def _repr_html_(self) -> str | None:
        from kc.display.form import picture

        return picture(self._form, self.inputs) if len(self._forms) == 1 else None

    def _as_netlist(self) -> Netlist:
        """For the functions that take any source."""
        return self._forms.as_netlist(self._budget)

    @property
    def _form(self) -> Factored:
        if len(self._forms) != 1:
            raise InputError(f"this needs one output; choose it with .output(name) ({some(self.outputs)})")
        return next(iter(self._forms.values()))

    @property
    def _multiplier(self) -> Fraction:
        return self._forms.multipliers.get(self.outputs[0], Fraction(1))

    @cached_property
    def _index(self) -> CubeIndex:
        return CubeIndex(self._form, self._budget)

    def _factor(self, weights: GivenWeights | None) -> Fraction:
        """What the weight over `inputs` lacks: the multiplier, and the inputs that were left out."""
        return self._multiplier * left_out_weight(self.determined, self._pairs(weights))

    def _float_factor(self, weights: Any) -> Any:
        """For an array, one for each of its vectors."""
        if not in_floats.is_array(weights):
            return in_floats.nearest(self._factor(weights))
        with_coins = in_floats.nearest(self._multiplier / 2 ** len(self.determined))
        return in_floats.by_kind(weights, with_coins, in_floats.nearest(self._multiplier))

    def _row(self, literals: Sequence[int]) -> str:
        row = ["-"] * len(self.inputs)
        for literal in literals:
            row[literal >> 1] = "10"[literal & 1]
        return "".join(row)

    def _known(self, given: Any) -> Any:
        """Whoever names an input that was left out is told how to keep it."""
        if isinstance(given, Mapping) and (missing := [name for name in self.determined if name in given]):
            raise InputError(f"{missing[0]} was left out of the form; name it in keep=, or in --keep")
        return given

    def _pairs(self, weights: GivenWeights | None) -> Weights:
        if weights is None and self._forms.weights:
            return self._forms.weights
        return weights_from(dealiased(self._known(weights), self._forms.naming), self.inputs, self.determined)

    def _whole(self, weights: GivenWeights | None) -> IntegerWeights:
        return IntegerWeights(self._pairs(weights), self.inputs, self._budget)

    def _floats(self, weights: Any, differentiates: bool) -> in_floats.Floats:
        if in_floats.is_array(weights):
            return in_floats.of_array(self._form, weights, differentiates, self._budget)
        return in_floats.of_vector(
            self._form, self._pairs(weights), self.inputs, differentiates, self._budget
        )


def _unpickled(about: bytes, nodes: bytes | list[bytes], notes: tuple[str, ...]) -> FactoredDsop:
    """Stored pickles name this function, so it must keep its place and go on taking what they hold."""
    known = legend.read(Source(about, "the pickle"))
    each = [nodes] if isinstance(nodes, bytes) else nodes
    return FactoredDsop(
        known.filled([Factored.from_bytes(len(known.blank.inputs), one) for one in each]), notes
    )
