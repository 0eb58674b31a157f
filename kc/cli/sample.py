"""kc sample"""

from kc.api import sample
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_source
from kc.cli.status import Status
from kc.cli.terminal import say

OPERANDS = "IN"
OPTIONS = (sample.SampleOptions, Expressions)


def run(arguments: Arguments, terminal: Terminal) -> Status:
    options = sample.SampleOptions(take_source(arguments, "sample"), **arguments)
    result = sample.run(options, terminal)
    if result.lack:
        say(f"kc: {result.lack}")
    with terminal.watching(options.budget):
        if terminal.wants_json:
            samples = [dict(zip(result.inputs, point, strict=True)) for point in result.points]
            terminal.print_report({"inputs": result.inputs, "output": result.output, "samples": samples})
        elif not result.lack:
            say(" ".join(result.inputs))
            for point in result.points:
                print(*point, sep="")
    return Status.NO if result.lack else Status.DONE
