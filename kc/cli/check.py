"""kc check"""

from kc.api import check
from kc.cli.context import Terminal
from kc.cli.options import Arguments
from kc.cli.status import Status
from kc.cli.terminal import answer
from kc.errors import InputError
from kc.words import plural

OPERANDS = "COVER"
OPTIONS = (check.CheckOptions,)


def run(arguments: Arguments, terminal: Terminal) -> Status:
    if len(files := arguments.pop("files")) != 1:
        raise InputError("give one PLA (see kc check --help)")
    result = check.run(check.CheckOptions(*files, **arguments), terminal)
    if terminal.wants_json:
        terminal.print_report(result.report)
    elif result:
        answer(f"disjoint: {plural(result.size, 'cube')}")
    else:
        first, second = (f"{row} (line {line})" for row, line in zip(result.cubes, result.lines, strict=True))
        answer(f"not disjoint: in output {result.output}, {first} overlaps {second}")
    return Status.DONE if result else Status.NO
