"""The command line: arguments, progress and messages. Each command is a module with `run(arguments)`."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from kc.cli.arguments import parse
from kc.cli.status import Status
from kc.errors import BudgetExceeded, Error, InputError, VerificationError


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        status: Status = import_module(f"kc.cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _drop_output()
        return Status.DONE
    except KeyboardInterrupt:
        return _fail("interrupted", Status.INTERRUPTED)
    except MemoryError:
        return _fail("the memory ran out", Status.BUDGET)
    except BudgetExceeded as error:
        return _fail(error, Status.BUDGET)
    except VerificationError as error:
        return _fail(f"verification failed: {error}", Status.NO)
    except InputError as error:
        return _fail(error, Status.BAD_INPUT)
    except OSError as error:
        return _fail(f"{error.filename or '<stdout>'}: {error.strerror}", Status.BAD_INPUT)
    except Error as error:
        return _fail(error, Status.FAULT)
    return status


def _fail(message: object, status: Status) -> Status:
    from kc.cli.terminal import say

    try:
        sys.stdout.flush()
    except OSError:
        _drop_output()
    say(f"kc: {message}")
    return status


def _drop_output() -> None:
    """Python would try once more to flush it on exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
