"""The steps of the paper's calculus on one output."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kc import calculus
from kc.api.context import Context
from kc.api.options import OfSource, taking
from kc.api.sources import netlist_of_models
from kc.logic.options import CalculusOptions, declared, option
from kc.logic.polling import polled
from kc.logic.selection import only_output


@declared
class TraceOptions(CalculusOptions, OfSource):
    """Those of `kc trace`."""

    order: str | Sequence[str] = option("", "decide these first, such as a,!b", "NAMES")
    check: bool = option(False, "check the invariants after every step")


class Traced(NamedTuple):
    inputs: tuple[str, ...]
    output: str
    steps: Iterator[calculus.Step]  # each is taken when it is asked for

    def lines(self) -> Iterator[str]:
        """The steps as a table."""
        return calculus.table(self.steps)


@taking(TraceOptions)
def trace(options: TraceOptions) -> Iterator[calculus.Step]:
    """The steps by which the dual algorithm enumerates one output, each with the state after it."""
    return iter(polled(run(options, Context()).steps, options.budget))


def run(options: TraceOptions, context: Context) -> Traced:
    netlist = netlist_of_models(options, context)
    output = only_output(netlist, "a trace")
    names = options.order.split(",") if isinstance(options.order, str) else options.order
    with context.watching(options.budget):
        steps = calculus.trace(
            netlist,
            output,
            order=list(filter(None, map(str.strip, names))),
            overlap=options.overlap,
            entailment=options.entailment,
            encoding=options.encoding,
            check=options.check,
        )
    return Traced(netlist.inputs, output, steps)
