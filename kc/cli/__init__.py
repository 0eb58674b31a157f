"""The command line. Each command is a module that calls its verb in kc.api, and prints the result."""

import os
import sys
from collections.abc import Sequence

from kc.cli.arguments import parse
from kc.cli.status import Status
from kc.errors import BudgetExceeded, Error, InputError, VerificationError, os_error


def main(argv: Sequence[str] | None = None) -> int:
    # Python has None for a stream that the caller closed.
    sys.stdout, sys.stderr = (stream or open(os.devnull, "w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    status = Status.DONE
    try:
        command, arguments = parse(sys.argv[1:] if argv is None else argv)
        from kc.cli.context import Terminal
        from kc.cli.verbose import logged

        terminal = Terminal(wants_json=arguments.pop("json", False))
        with logged(arguments.pop("verbose", False)):
            status = command.run(arguments, terminal)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has had enough, which changes no answer
        _flush()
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
        return _fail(os_error(error, error.filename or "<stdout>"), Status.BAD_INPUT)
    except Error as error:
        return _fail(error, Status.FAULT)
    except Exception as error:  # Python's own status for this is 1, which here means "no"
        return _fail(f"internal error: {_described(error)}", Status.FAULT)
    return status


def _described(error: Exception) -> str:
    """The exception and where it arose, which is what a bug report needs of a traceback."""
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({os.path.basename(frame.filename)}, line {frame.lineno})"


def _fail(message: object, status: Status) -> Status:
    from kc.cli.terminal import say

    _flush()
    say(f"kc: {message}")
    return status


def _flush() -> None:
    from kc.cli.terminal import dropped_on

    with dropped_on(OSError, sys.stdout):
        sys.stdout.flush()
