"""The public `Cover` and `Dsop`: the stages' plain data, with conveniences that draw on every stage."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from math import lcm, prod
from operator import getitem, itemgetter
from random import Random
from typing import Any

from kc.counting.run import Count, exact_counts
from kc.errors import InputError
from kc.formats.pla import count_rows
from kc.forms.sampling import require_sample_size, sampler
from kc.interop import require_complete, to_netlist
from kc.logic.assumptions import checked_values
from kc.logic.interface import interface_of
from kc.logic.netlist import FALSE, Netlist, Output
from kc.logic.sop import Covers, Sop, TwoLevel, rows_of
from kc.logic.weights import GivenWeights, Weights, dealiased, weights_from
from kc.native._core import Budget, Cubes, cancel_pairs
from kc.runtime.limits import budget_for
from kc.runtime.workers import Workers


class Cover(Sop):
    """One output as a sum of products. Iterating gives each cube as a row such as `1-0` over `inputs`."""

    def __repr__(self) -> str:
        kind = "XORed " if self.is_exclusive else "disjoint " * self.disjoint
        return (
            f"<Cover: {len(self)} {kind}cubes over {len(self.inputs)} inputs{', negated' * self.is_negated}>"
        )

    def count(self) -> int:
        """The exact number of models, over all the inputs."""
        require_complete(self)
        if not self.disjoint:
            return self._count_overlapping(None).at_least
        return self.disjoint_models

    def probability(self, weights: GivenWeights | None = None) -> Fraction:
        """The chance that the output is 1, given each input's chance of being 1. The default is 1/2.

        With pairs (weight of 0, weight of 1) in place of chances, this is the weighted model count.
        """
        require_complete(self)
        weights = dealiased(weights, self.naming)
        if not self.disjoint:
            return self._count_overlapping(weights_from(weights, self.inputs)).weight or Fraction(0)
        pairs = weights_from(weights, self.inputs).values()
        scales = [lcm(zero.denominator, one.denominator) for zero, one in pairs]
        factors = [
            {"0": int(zero * scale), "1": int(one * scale), "-": int((zero + one) * scale)}
            for (zero, one), scale in zip(pairs, scales, strict=True)
        ]
        weight = sum(prod(map(getitem, factors, row)) for row in self)
        if self.is_negated:
            weight = prod(factor["-"] for factor in factors) - weight
        return Fraction(weight, prod(scales))

    def evaluate(self, point: Mapping[str, int] | Sequence[int]) -> bool:
        """The output at a point: values by name, or one for each input in order."""
        require_complete(self)
        if not isinstance(point, Mapping):
            if len(point) != len(self.inputs):
                raise InputError(f"a point needs {len(self.inputs)} values, not {len(point)}")
            point = dict(zip(self.inputs, point, strict=True))
        rest = self.condition(point)
        if rest.support:
            raise InputError(f"the point has no value for {rest.inputs[rest.support[0]]}")
        return bool(len(rest) % 2 if self.is_exclusive else len(rest)) != self.is_negated

    def condition(self, values: Mapping[str, int]) -> "Cover":
        """The cover over the other inputs, once these are fixed."""
        values = checked_values(values, self.inputs, self.naming)
        places = {
            name: place for place, name in enumerate(name for name in self.inputs if name not in values)
        }
        names = [self.inputs[column] for column in self.support]
        excluded = [(k, "0" if values[name] else "1") for k, name in enumerate(names) if name in values]
        kept = [k for k, name in enumerate(names) if name not in values]
        rows = [
            "".join(itemgetter(*kept)(row)) if kept else ""
            for row in rows_of(self.packed, range(len(names)), len(names))
            if not any(row[k] == value for k, value in excluded)
        ]
        support = tuple(places[names[k]] for k in kept)
        packed, naming = Cubes(len(kept), rows), self.naming.among(places)
        if self.is_exclusive:
            packed = cancel_pairs(packed, Budget())
        return replace(
            self,
            inputs=tuple(places),
            support=support,
            packed=packed,
            minimum=False,
            dont_cares=frozenset(),
            specification=None,
            naming=naming,
        )

    def sample(self, count: int = 1, seed: int | None = None) -> list[dict[str, int]]:
        """Models drawn uniformly, with replacement. The same seed draws the same ones."""
        require_complete(self)
        require_sample_size(count)
        has_models_in_cubes = self.disjoint and not self.is_negated
        draw = (_draw_from_cubes if has_models_in_cubes else _draw_from_function)(self, Random(seed))
        if draw is None:
            raise InputError("there is no model to sample")
        return [dict(zip(self.inputs, draw(), strict=True)) for _ in range(count)]

    def to_pyeda(self) -> Any:
        """A pyeda expression."""
        from kc.interop.pyeda import to_expression

        return to_expression(self)

    def to_truth_table(self) -> Any:
        """A pyeda truth table."""
        from kc.interop.pyeda import to_truth_table

        return to_truth_table(self)

    def to_dd(self, manager: Any = None) -> Any:
        """A dd function, in `manager` or a new one."""
        from kc.interop.dd import to_function

        return to_function(self, manager)

    def to_pysat(self) -> Any:
        """A python-sat CNF with the same number of models, in which input k is variable k + 1."""
        from kc.interop.pysat import to_cnf

        return to_cnf(self)

    def _repr_html_(self) -> str:
        from kc.display.picture import picture

        return picture(self)

    def _count_overlapping(self, weights: Weights | None) -> Count:
        """Cubes that overlap cannot be summed, so their function is counted like any other."""
        with Workers(budget_for(None, None)) as workers:
            [count] = exact_counts(to_netlist(self), weights, workers)
        return count


def _draw_from_cubes(cover: Cover, rng: Random) -> Callable[[], list[int]] | None:
    """A cube by its size, and then a point of it."""
    rows = list(cover)
    ends = list(accumulate(1 << row.count("-") for row in rows))

    def draw() -> list[int]:
        row = rows[bisect_right(ends, rng.randrange(ends[-1]))]
        return [rng.getrandbits(1) if bit == "-" else int(bit) for bit in row]

    return draw if rows else None


def _draw_from_function(cover: Cover, rng: Random) -> Callable[[], list[int]] | None:
    """Overlapping cubes may have no disjoint form that is small enough to list."""
    netlist = to_netlist(cover)
    return sampler(netlist, netlist.functions[0], rng.getrandbits(64), budget_for(None, None))


@dataclass(frozen=True, eq=False, repr=False)
class Dsop(Covers[Cover]):
    """Each output's cover, by name and in order."""

    notes: tuple[str, ...] = ()  # what kc guessed, ignored or assumed
    stopped: str | None = None  # the limit that ended the work, where a partial result was asked for

    def __repr__(self) -> str:
        cubes = sum(map(len, self.values()))
        return f"<Dsop {self.name}: {len(self.inputs)} inputs, {len(self)} outputs, {cubes} cubes>"

    @property
    def rows(self) -> int:
        """The rows of the PLA: a cube that several outputs have counts once."""
        return count_rows(self)

    def _repr_html_(self) -> str:
        from kc.display.picture import overview

        return overview(self)


def published(result: TwoLevel, netlist: Netlist) -> Dsop:
    """What was compiled from the netlist, as the classes that users get."""
    naming = netlist.naming.among(set(result.inputs))

    def cover_of(output: Output) -> Cover:
        is_free = output.dont_care != FALSE and netlist.projection is None
        specification = netlist.graph.cone([output.function, output.dont_care]) if is_free else None
        return Cover(**vars(replace(result[output.name], naming=naming, specification=specification)))

    covers = {output.name: cover_of(output) for output in netlist.functions}
    facts = result.latches, result.minimum_rows, result.is_negated, interface_of(netlist)
    return Dsop(result.name, result.inputs, covers, *facts)
