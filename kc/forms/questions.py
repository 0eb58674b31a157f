"""What `kc count` can say of each input of an output that it has counted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from kc.counting.run import Count, exact_counts
from kc.counting.weighing import IntegerWeights
from kc.errors import VerificationError
from kc.forms import exact
from kc.forms.factoring import factor_output
from kc.logic.assumptions import assuming
from kc.logic.netlist import Netlist, Output
from kc.logic.weights import Weights, left_out_weight, weights_for
from kc.native._core import Factored
from kc.runtime.workers import Workers

DERIVATIVE = Fraction(-1), Fraction(1)  # with these weights for an input, a count is its sensitivity


@dataclass(frozen=True)
class Questions:
    """Each answer has a value for each input. It is None if the models add up to 0, and it needs some."""

    netlist: Netlist
    output: Output
    weights: Weights | None
    count: Count
    workers: Workers

    def marginals(self) -> list[Fraction] | None:
        """An input that the form leaves out takes a count of its own."""
        if _amount(self.count) == 0:
            return None
        netlist, workers = self.netlist, self.workers
        whole = IntegerWeights(self.weights or {}, netlist.inputs, workers.budget)
        unbiased = set(filter(whole.is_unbiased, range(len(netlist.inputs))))
        form, left_out = factor_output(netlist, self.output, unbiased, workers.budget, workers.pool)
        shares = exact.marginals(form, whole, workers.budget)
        assert shares is not None  # the form weighs what the output does, but for a factor that is not 0
        for column in left_out:
            [part] = exact_counts(self._where_one(netlist.inputs[column]), self.weights, workers)
            shares[column] = _amount(part) / _amount(self.count)
        return shares

    def sensitivities(self) -> list[Fraction]:
        slopes = exact.sensitivities(*self._weighted_form, self.workers.budget)
        return [slope * self._multiplier for slope in slopes]

    def most_probable(self) -> list[int] | None:
        return exact.most_probable(*self._weighted_form, self.workers.budget)

    def verify(
        self, marginals: Sequence[Fraction] | None = None, sensitivities: Sequence[Fraction] | None = None
    ) -> None:
        """Counts again with dd and python-sat, once for each value, and raises unless the two agree."""
        from kc.verification.counts import recount

        budget, inputs = self.workers.budget, self.netlist.inputs
        for name, share in zip(inputs, marginals or (), strict=False):
            if recount(self._where_one(name), self.weights, budget) != [share * _amount(self.count)]:
                raise VerificationError(f"two independent marginals of {name} disagree", self.output.name)
        for name, slope in zip(inputs, sensitivities or (), strict=False):
            [again] = recount(self._alone, {**self._probabilities, name: DERIVATIVE}, budget)
            if again * self._multiplier != slope:
                raise VerificationError(f"two independent sensitivities of {name} disagree", self.output.name)

    @cached_property
    def _weighted_form(self) -> tuple[Factored, IntegerWeights]:
        form, _ = factor_output(self.netlist, self.output, (), self.workers.budget, self.workers.pool)
        return form, IntegerWeights(self._probabilities, self.netlist.inputs, self.workers.budget)

    @property
    def _probabilities(self) -> Weights:
        return self.weights or weights_for(self.netlist, None)

    @property
    def _multiplier(self) -> Fraction:
        left_out = left_out_weight(self.netlist.determined, self._probabilities)
        return left_out * self.netlist.multipliers.get(self.output.name, 1)

    @property
    def _alone(self) -> Netlist:
        return replace(self.netlist, functions=(self.output,))

    def _where_one(self, name: str) -> Netlist:
        return assuming(self._alone, {name: 1}, self.workers.budget)


def _amount(count: Count) -> Fraction:
    return Fraction(count.at_least) if count.weight is None else count.weight
