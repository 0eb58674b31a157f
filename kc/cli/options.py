"""The flags that only a command line has, and the sources that it names."""

from typing import Any

from kc.api.options import Checked, Expression, declared, option
from kc.errors import InputError

Arguments = dict[str, Any]  # those that were given, by the names of their options


@declared
class Messages(Checked):
    """For every command."""

    group = "messages"
    json: bool = option(False, "print a report for scripts on standard output")
    verbose: bool = option(False, "say what is tried, what it costs and what wins")


@declared
class Expressions(Checked):
    """For the commands that take any source."""

    group = "reading"
    expr: list[str] | None = option(
        None, "an expression in place of a file, such as 'a & (b | !c)'", "TEXT", is_repeatable=True
    )


def take_sources(arguments: Arguments) -> list[object]:
    """The files, and then the expressions. What is left in `arguments` are the options of the verb."""
    return [*arguments.pop("files"), *map(Expression, arguments.pop("expr", ()))]


def take_source(arguments: Arguments, command: str) -> object:
    if "expr" in arguments:
        del arguments["expr"][:-1]  # as with any flag, the last counts
    if len(sources := take_sources(arguments)) != 1:
        raise InputError(f"give either a file or --expr (see kc {command} --help)")
    return sources[0]
