"""Random models of one output."""

from collections.abc import Iterator
from typing import NamedTuple

from kc.api.context import Context
from kc.api.count import weights_of
from kc.api.options import Assuming, taking
from kc.api.sources import netlist_of_models, tell_of
from kc.errors import InputError
from kc.formats.source import Path
from kc.forms.sampling import require_sample_size, sampler
from kc.logic.options import declared, option
from kc.logic.selection import only_output
from kc.logic.weights import GivenWeights


@declared
class SampleOptions(Assuming):
    """Those of `kc sample`."""

    samples: int = option(1, "how many to draw", "N", "-n --samples", is_operand=True)
    seed: int = option(0, "the same seed draws the same models", "N", is_operand=True)
    weights: GivenWeights | Path | None = option(None, "draw each model in proportion to its weight", "FILE")


class Samples(NamedTuple):
    inputs: tuple[str, ...]
    output: str
    points: Iterator[list[int]]  # each is drawn when it is asked for
    lack: str | None = None  # why there are none


@taking(SampleOptions)
def sample(options: SampleOptions) -> list[dict[str, int]]:
    """Models of one output, drawn with replacement: uniformly, or by `weights`. No cover is listed."""
    require_sample_size(options.samples)
    result = run(options, Context())
    if result.lack:
        raise InputError(result.lack)
    return [dict(zip(result.inputs, point, strict=True)) for point in result.points]


def run(options: SampleOptions, context: Context) -> Samples:
    netlist = netlist_of_models(options, context)
    if netlist.weights and options.weights is None:
        advice = "give the file to --weights as well, to draw by them"
        tell_of(options, f"sample ignores the file's weights; {advice}", context)
    name = only_output(netlist, "sampling")
    weights = None if options.weights is None else weights_of(netlist, options.weights, options, context)
    draw = sampler(netlist, netlist.functions[0], options.seed, options.budget, weights)
    if draw is None:
        lack = f"output {name} has no models{' that weigh anything' if weights else ''}"
        return Samples(netlist.inputs, name, iter(()), lack)
    return Samples(netlist.inputs, name, (draw() for _ in range(options.samples)))
