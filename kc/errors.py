"""Everything that kc raises on purpose."""

from collections.abc import Mapping


class Error(Exception):
    """The base of kc's exceptions. The message is one line, fit to show to a user."""


class InputError(Error, ValueError):
    """A file or an argument that kc cannot accept. It reads `file:line: cause`."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class BudgetExceeded(Error):
    """A limit on time, cubes or memory ended the work, or a cover was forecast to be too large."""

    bounds: Mapping[str, tuple[int, int]] | None = None  # on each output's models, where some are known


class VerificationError(Error):
    """A cover is not what it should be. `counterexample` is an input that shows it, where one does."""

    def __init__(self, cause: str, output: str, counterexample: Mapping[str, int] | None = None) -> None:
        super().__init__(cause, output, counterexample)
        self.cause, self.output, self.counterexample = cause, output, counterexample

    def __str__(self) -> str:
        point = " ".join(f"{name}={value}" for name, value in (self.counterexample or {}).items())
        place = f"output {self.output}: " if self.output else ""  # a written file can be wrong as a whole
        return place + self.cause + (f" at {point}" if point else "")


def os_error(error: OSError, file: str) -> InputError:
    cause = error.strerror or str(error)
    return InputError(cause[:1].lower() + cause[1:], file)
