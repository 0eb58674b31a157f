"""From the words of a command line to a command and its arguments. The flags come from kc.api."""

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from kc import __version__
from kc.errors import InputError

# For each command: what it does, and an example. Its module has `OPTIONS`, `OPERANDS` and `run`.
COMMANDS = {
    "compile": ("write a DSOP for each output", "circuits/adder4.blif -o adder4.pla --verify"),
    "count": ("count each output's models exactly", "circuits/adder4.blif --output cout"),
    "equiv": ("decide whether two files compute the same outputs", "circuits/adder4.blif adder4.pla"),
    "check": ("decide whether a PLA's cubes are disjoint", "adder4.pla"),
    "info": ("show ports, gates, supports and a forecast of each cover's size", "circuits/adder4.blif"),
    "sample": (
        "draw models of one output, uniformly or by weight",
        "circuits/adder4.blif --output cout -n 5 --seed 7",
    ),
    "trace": ("step through the paper's calculus", "--expr '(!b | c) & (a | d)' --order a,b"),
}
_LAST_GROUPS = ("reading", "workers", "limits", "messages")  # every command has its own before these
_HELP_WIDTH = 100  # asking the terminal imports shutil, which is slow


class _Parser(ArgumentParser):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        layout = partial(RawDescriptionHelpFormatter, width=_HELP_WIDTH, max_help_position=26)
        keywords |= {"formatter_class": layout, "allow_abbrev": False}
        super().__init__(*arguments, **keywords)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parse(argv: Sequence[str]) -> tuple[ModuleType, dict[str, Any]]:
    """The command, and the arguments that were given.

    Only the module of the command is imported, so that `kc --help` is instant.
    """
    if not argv or argv[0] not in COMMANDS:
        _refuse_or_help(argv)
    name, (summary, example) = argv[0], COMMANDS[argv[0]]
    command = import_module(f"kc.cli.{name}")
    usage = f"kc {name} {command.OPERANDS} [flags]"
    description, epilog = f"{summary[0].upper()}{summary[1:]}.", f"example:\n  kc {name} {example}"
    parser = _Parser(f"kc {name}", usage, description, epilog, argument_default=SUPPRESS)
    parser.add_argument(
        "files",
        nargs="*",
        type=_path,
        default=[],
        metavar=command.OPERANDS,
        help="a file, or - for standard input",
    )
    _add_flags(parser, command.OPTIONS)
    arguments = vars(parser.parse_intermixed_args(_with_negations_joined(argv[1:])))
    if "parameters" in arguments:
        arguments["parameters"] = dict(arguments["parameters"])
    return command, arguments


def _add_flags(parser: ArgumentParser, classes: Iterable[type]) -> None:
    from kc.api.options import flags_of
    from kc.cli.options import Messages

    flags = flags_of(*classes, Messages)
    headings = dict.fromkeys(heading for heading, _, _ in flags.values() if heading not in _LAST_GROUPS)
    groups = {heading: parser.add_argument_group(heading) for heading in (*headings, *_LAST_GROUPS)}
    for name, (heading, flag, default) in flags.items():
        names = flag.names.split() or [f"--{name.replace('_', '-')}"]
        add = partial(groups[heading].add_argument, *names, dest=name)
        words = flag.help.replace("%", "%%")
        if not flag.value:
            add(action="store_true", help=words)
            continue
        if flag.choices and flag.value != "N":
            words += f": {', '.join(map(str, flag.choices))}"
        words += f" (default: {default})" if default or default == 0 else ""
        action = "append" if flag.is_repeatable else "store"
        add(action=action, type=_TYPES.get(flag.value, str), metavar=flag.value, help=words)


def _refuse_or_help(argv: Sequence[str]) -> NoReturn:
    epilog = f"example:\n  kc compile {COMMANDS['compile'][1]}"
    parser = _Parser("kc", None, "Compile logic to disjoint sums of products.", epilog)
    parser.add_argument("--version", action="version", version=f"kc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, _) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(argv)
    raise InputError("the command must come first (see kc --help)")


def _with_negations_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--assume -1,2` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--assume"] and re.match(r"-[^-]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _whole(text: str) -> int:
    """Also takes 1e6 and 1_000_000."""
    try:
        number = int(text) if text.isdigit() else float(text)
        if number >= 0 and number == int(number):
            return int(number)
    except (ValueError, OverflowError):
        pass
    raise ArgumentTypeError(f"{text} is not a whole number")


def _bytes(text: str) -> int:
    if not (size := re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?(?:([kmgt])i?)?(b?)", text.lower())):
        raise ArgumentTypeError(f"{text} is not a size such as 500M or 4G")
    unit = size[2] or ("b" if size[3] else "m")
    return int(float(size[1]) * 1024 ** "bkmgt".index(unit))


def _path(text: str) -> str:
    if not text:
        raise ArgumentTypeError("the path is empty")
    return text


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected a parameter such as WIDTH=8, found {text!r}")
    return name, value


# By what the help calls a flag's value. Any other is text.
_TYPES: dict[str, Callable[[str], object]] = {
    "N": _whole,
    "SECONDS": float,
    "SIZE": _bytes,
    "NAME=VALUE": _setting,
    **dict.fromkeys(["FILE", "DIR", "OUT", "HTML"], _path),
}
