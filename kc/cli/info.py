"""kc info"""

import sys

from kc.api import info
from kc.api.options import OfSource
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_source
from kc.cli.status import Status
from kc.cli.terminal import answer, columns_in_words, print_table
from kc.words import plural

OPERANDS = "IN"
OPTIONS = (OfSource, Expressions)


def run(arguments: Arguments, terminal: Terminal) -> Status:
    result = info.run(OfSource(take_source(arguments, "info"), **arguments), terminal)
    if terminal.wants_json:
        terminal.print_report(result.report)
    else:
        _print(result)
    if result.stopped:
        raise result.stopped
    return Status.DONE


def _print(result: info.Info) -> None:
    ports = f"{plural(len(result.inputs), 'input')}, {plural(len(result.outputs), 'output')}"
    logic = f"{plural(result.gates, 'AND gate')}, {plural(result.latches, 'latch', 'latches')}"
    answer(f"{result.name}: {ports}, {logic}")
    answer(f"inputs: {' '.join(result.inputs)}")
    for line in columns_in_words(result.report):
        answer(line)
    rows = (
        [name, len(one.support), one.gates, one.forecast_in_words] for name, one in result.outputs.items()
    )
    print_table(["output", "support", "gates", "forecast of cubes"], rows, sys.stdout)
