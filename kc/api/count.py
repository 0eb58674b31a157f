"""Counting and weighing models, and what each input contributes."""

import os
from dataclasses import dataclass, field
from decimal import MAX_EMAX, ROUND_CEILING, ROUND_FLOOR, Decimal
from decimal import Context as Precision
from fractions import Fraction
from typing import Any

from kc import formats
from kc.api.context import Context
from kc.api.options import Assuming, OfSource, Resumable, taking
from kc.api.reports import Report, digits, fraction, model_keys
from kc.api.sources import as_checkpointed, label_of, netlist_of_models
from kc.counting.run import Count, Counting, multiplied, verify_counts
from kc.errors import BudgetExceeded, InputError
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.options import declared, option
from kc.logic.selection import only_output
from kc.logic.weights import FAIR, GivenWeights, Weights, dealiased, scales_models, weights_for
from kc.runtime.workers import Workers
from kc.words import some

QUESTIONS = ("marginals", "sensitivities", "most_probable")  # each has a value for every input


@declared
class CountOptions(Resumable, Assuming):
    """Those of `kc.count`, which weighs nothing."""

    group = "questions"
    verify: bool = option(False, "count again by an independent route")

    def weights_for(self, netlist: Netlist, context: Context) -> Weights | None:
        return None


@declared
class WeighOptions(CountOptions):
    """Those of `kc.weigh`, whose default is fair coins."""

    weights: GivenWeights | Path | None = field(default=None, kw_only=False)

    def weights_for(self, netlist: Netlist, context: Context) -> Weights | None:
        weights = weights_of(netlist, self.weights, self, context)
        return weights_for(netlist, None) if weights is None else weights


@declared
class QuestionOptions(CountOptions):
    """Those of `kc count`, which weighs where there are weights. In Python a form answers its questions."""

    weights: Path | None = option(None, "a probability for each input, or a weight for each literal", "FILE")
    marginals: bool = option(False, "give the share of the models in which each input is 1")
    sensitivities: bool = option(False, "give the derivative of the weight by each input's probability")
    most_probable: bool = option(False, "give a model of the largest weight")
    style: str = option(
        "text", "mcc is the model counting competition's lines", "STYLE", "--format", choices=("text", "mcc")
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.style == "mcc" and (asked := [name for name in QUESTIONS if getattr(self, name)]):
            raise InputError(f"--format mcc has no place for --{asked[0].replace('_', '-')}")
        if self.verify and self.most_probable:
            raise InputError("--verify cannot prove that a model is the most probable")

    def weights_for(self, netlist: Netlist, context: Context) -> Weights | None:
        if self.style == "mcc":
            only_output(netlist, "--format mcc")
        weights = weights_of(netlist, self.weights, self, context)
        is_weighted = not all(map(scales_models, netlist.multipliers.values()))
        return {} if weights is None and is_weighted else weights


@dataclass
class Counted:
    """Each list is in the order of the outputs. If a limit `stopped` the work, `answers` may end early."""

    netlist: Netlist
    weights: Weights | None
    counts: list[Count]
    answers: list[dict[str, Any]]  # by question, a value for each input; None if there is no answer
    stopped: BudgetExceeded | None = None
    is_verified: bool = False

    @property
    def report(self) -> Report:
        entries = list(map(self._entry, self.netlist.outputs, self.counts))
        for entry, answers in zip(entries, self.answers, strict=False):
            entry |= {question: self._by_input(values) for question, values in answers.items()}
        return {"inputs": self.netlist.inputs, "outputs": entries}

    def exact(self) -> dict[str, Count]:
        counts = dict(zip(self.netlist.outputs, self.counts, strict=True))
        if self.stopped:
            self.stopped.bounds = {name: (count.at_least, count.at_most) for name, count in counts.items()}
            raise self.stopped
        return counts

    def _entry(self, name: str, count: Count) -> Report:
        entry = {"name": name, **model_keys(count.at_least, count.at_most, not count.stopped)}
        if count.weight is not None:
            entry["weight"] = fraction(count.weight)
        return entry | {"verified": True} if self.is_verified else entry

    def _by_input(self, values: list[Fraction] | list[int] | None) -> Report | None:
        if values is None:
            return None
        spelled = (fraction(value) if isinstance(value, Fraction) else value for value in values)
        return dict(zip(self.netlist.inputs, spelled, strict=True))


@taking(CountOptions)
def count(options: CountOptions) -> dict[str, int]:
    """Each output's exact number of models, however large its cover would be."""
    return {name: found.at_least for name, found in run(options, Context()).exact().items()}


@taking(WeighOptions)
def weigh(options: WeighOptions) -> dict[str, Fraction]:
    """Each output's weighted count: its probability, if `weights` gives each input's chance of being 1.

    The default is the source's own weights, or else 1/2 for every input.
    """
    return {name: found.weight or Fraction(0) for name, found in run(options, Context()).exact().items()}


def run(options: CountOptions, context: Context) -> Counted:
    netlist = as_checkpointed(netlist_of_models(options, context), options, context)
    weights = options.weights_for(netlist, context)
    questions = [name for name in QUESTIONS if getattr(options, name, False)]
    stage = "the answers were known"
    with options.workers() as workers:
        counting = Counting(netlist, weights, workers, options.checkpoint)
        with context.showing(lambda: _progress(counting, len(netlist.outputs))):
            counts = counting.run()
        result = Counted(netlist, weights, multiplied(netlist, weights, counts), [])
        if reason := next((count.stopped for count in counts if count.stopped), None):
            result.stopped = BudgetExceeded(reason)
            return result
        try:
            if questions:
                _answer(result, questions, counts, workers, context)
            stage = "the counts were verified"
            if options.verify:
                with context.showing(lambda: (1, "verifying")):
                    _verify(result, counts, workers)
        except BudgetExceeded as error:
            result.stopped = BudgetExceeded(f"{error} before {stage}")
    return result


def weights_of(
    netlist: Netlist, given: GivenWeights | Path | None, options: OfSource, context: Context
) -> Weights | None:
    """Those that are given, or else the netlist's own. None if there are neither."""
    is_own_file = isinstance(given, str | os.PathLike) and os.fsdecode(given) == label_of(options.source)
    named: GivenWeights
    if given is None or (is_own_file and netlist.weights):
        named = weights = netlist.weights
    else:
        if netlist.weights:
            context.tell("--weights replaces the file's own weights")
        with context.watching(options.budget):
            named = formats.read_weights(given, netlist) if isinstance(given, str | os.PathLike) else given
            weights = weights_for(netlist, named)
    if not named:
        return None
    names, inputs = dealiased(named, netlist.naming), set(netlist.inputs)
    if hidden := [name for name in names if name not in inputs]:
        context.tell(f"the weight of the hidden input {some(hidden)} is ignored")
    if unweighted := [name for name in netlist.inputs if name not in names]:
        default = "a fair coin" if weights.get(unweighted[0]) == FAIR else "1 for each literal"
        context.tell(f"there is no weight for {some(unweighted)}, so kc takes {default}")
    return weights


def _answer(
    result: Counted, questions: list[str], counts: list[Count], workers: Workers, context: Context
) -> None:
    from kc.forms.questions import Questions

    netlist = result.netlist
    with context.counting(result.answers, len(counts)):
        for output, found in zip(netlist.functions, counts, strict=True):
            form = Questions(netlist, output, result.weights, found, workers)
            result.answers.append(answers := {question: getattr(form, question)() for question in questions})
            for question in (question for question in questions if answers[question] is None):
                missing = "marginals" if question == "marginals" else "most probable model"
                context.tell(f"output {output.name} has no {missing}, since its models add up to 0")


def _verify(result: Counted, counts: list[Count], workers: Workers) -> None:
    from kc.forms.questions import Questions

    netlist = result.netlist
    verify_counts(netlist, result.weights, counts, workers.budget)
    for output, found, answers in zip(netlist.functions, counts, result.answers, strict=False):
        Questions(netlist, output, result.weights, found, workers).verify(**answers)
    result.is_verified = True


def _progress(counting: Counting, outputs: int) -> tuple[float, str]:
    done = len(counting.counts)
    share, at_least, at_most = counting.progress()
    bounds = f"{_rounded(at_least, ROUND_FLOOR)} to {_rounded(at_most, ROUND_CEILING)} models"
    return (done + share) / max(outputs, 1), f"{done}/{outputs} outputs, {bounds}"


def _rounded(number: int, rounding: str) -> str:
    return f"{Precision(prec=3, rounding=rounding, Emax=MAX_EMAX).plus(Decimal(digits(number))):g}"
