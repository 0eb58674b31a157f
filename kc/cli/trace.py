"""kc trace"""

import sys
from dataclasses import asdict

from kc.api import trace
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_source
from kc.cli.status import Status
from kc.cli.terminal import printable

OPERANDS = "IN"
OPTIONS = (trace.TraceOptions, Expressions)


def run(arguments: Arguments, terminal: Terminal) -> Status:
    options = trace.TraceOptions(take_source(arguments, "trace"), **arguments)
    result = trace.run(options, terminal)
    with terminal.watching(options.budget):
        if terminal.wants_json:
            steps = list(map(asdict, result.steps))
            terminal.print_report({"inputs": result.inputs, "output": result.output, "steps": steps})
        else:
            for line in result.lines():
                print(printable(line, sys.stdout))  # unlike `answer`, this ends when the reader leaves
    return Status.DONE
