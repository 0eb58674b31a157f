"""kc equiv"""

from kc.api import equiv
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_sources
from kc.cli.status import Status
from kc.cli.terminal import answer
from kc.errors import InputError

OPERANDS = "A B"
OPTIONS = (equiv.EquivOptions, Expressions)

_STATUS = {"equivalent": Status.DONE, "different": Status.NO, "undecided": Status.BUDGET}


def run(arguments: Arguments, terminal: Terminal) -> Status:
    if len(sides := take_sources(arguments)) != 2:
        raise InputError("give two files or expressions (see kc equiv --help)")
    if arguments.get("vcd") == "-":
        raise InputError("the answer and --vcd cannot share standard output")
    result = equiv.run(equiv.EquivOptions(*sides, **arguments), terminal)
    report = result.report
    if terminal.wants_json:
        terminal.print_report(report)
    else:
        for line in ("undecided" if result.verdict is None else result.verdict.explain()).split("\n"):
            answer(line)
    if result.stopped:
        raise result.stopped
    return _STATUS[report["outcome"]]
