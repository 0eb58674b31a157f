"""The options that several verbs share. docs/cli.md and docs/api.md describe them."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import field, fields
from functools import cached_property, wraps
from itertools import combinations
from typing import Any, NamedTuple, ParamSpec, TypeVar

from kc.errors import InputError
from kc.formats.common.numerals import bases_in
from kc.formats.source import Path
from kc.formats.verilog.parameters import setting_of
from kc.logic.design import Hints
from kc.logic.options import Checked, Flag, declared, option, signature_of
from kc.logic.selection import Names
from kc.native._core import Budget
from kc.runtime.limits import budget_for
from kc.runtime.workers import Workers

__all__ = ["Checked", "declared", "option"]  # for the flags that only a command line has

Keywords = ParamSpec("Keywords")
Given = TypeVar("Given")
Answer = TypeVar("Answer")


def taking(
    options: Callable[Keywords, Given],
) -> Callable[[Callable[[Given], Answer]], Callable[Keywords, Answer]]:
    """Makes a public function, whose arguments are the fields of a class of options."""

    def decorate(function: Callable[[Given], Answer]) -> Callable[Keywords, Answer]:
        @wraps(function, ("__module__", "__name__", "__qualname__", "__doc__"))
        def public(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Answer:
            return function(options(*arguments, **keywords))

        answer = function.__annotations__["return"]
        vars(public)["__signature__"] = signature_of(options).replace(return_annotation=answer)
        return public

    return decorate


def flags_of(*classes: type) -> dict[str, tuple[str, Flag, object]]:
    """By name, each option that has a flag: the heading of its group, the flag, and its default."""
    found = {}
    for options in classes:
        for declaration in fields(options):
            if flag := declaration.metadata.get("flag"):
                owner: Any = next(base for base in options.__mro__ if declaration.name in vars(base))
                found[declaration.name] = owner.group, flag, declaration.default
    return found


class Expression(NamedTuple):
    """A source that is the text of `--expr`."""

    text: str


@declared
class Reading(Checked):
    """What a user may know of a file that the file does not say."""

    group = "reading"
    inputs: int | None = option(None, "how many inputs there are, where the file does not say", "N")
    missing: str = option(
        "zero", "what the rows that a table leaves out are", "VALUE", choices=("zero", "dont-care")
    )
    base: int | str | Mapping[str, int] | Iterable[str] = option(
        (),
        "2, 8, 10 or 16 for the numbers in a table or a dump, or BUS=10 for one bus; repeatable",
        "BASE",
        is_repeatable=True,
    )
    library: Path | Iterable[Path] = option(
        (), "Liberty or genlib cells, for a mapped netlist; repeatable", "FILE", is_repeatable=True
    )
    top: str | Sequence[str] | None = option(
        None,
        "the top module of a BLIF or Verilog file, or the sheet of a workbook",
        "NAME",
        is_repeatable=True,
    )
    parameters: Mapping[str, int | float | str] | None = option(
        None, "set a parameter of a Verilog top; repeatable", "NAME=VALUE", "--param", is_repeatable=True
    )

    @cached_property
    def hints(self) -> Hints:
        if not isinstance(self.inputs, int | None):
            raise TypeError(f"expected a number of inputs, not {type(self.inputs).__name__}")
        if not isinstance(self.parameters, Mapping | None):
            raise TypeError(f"expected a dict of parameters, not {type(self.parameters).__name__}")
        paths = [self.library] if isinstance(self.library, str | os.PathLike) else self.library
        settings = (
            setting_of(f"{name}={int(value) if isinstance(value, bool) else value}")
            for name, value in (self.parameters or {}).items()
        )
        return Hints(
            inputs=self.inputs,
            missing_is_free=self.missing == "dont-care",
            libraries=tuple(map(os.fsdecode, paths)),
            dont_care_x=isinstance(self, ReadingX) and self.dont_care_x,
            parameters=tuple(settings),
            bases=bases_in(self.base),
        )

    def tops_for(self, sides: int) -> list[str | None]:
        """One name stands for every side."""
        tops = list(self.top) if isinstance(self.top, list | tuple) else [self.top]
        if len(tops) not in (1, sides):
            raise InputError(
                "give one --top for both sides, or one for each"
                if sides > 1
                else "there can be only one --top"
            )
        if wrong := [top for top in tops if not isinstance(top, str | None)]:
            raise TypeError(f"expected the name of a module, not {type(wrong[0]).__name__}")
        return tops * (sides // len(tops))  # type: ignore[return-value]


@declared
class ReadingX(Reading):
    """For the verbs that can use a don't-care."""

    dont_care_x: bool = option(False, "use Verilog's x and full_case as don't-cares")


@declared
class Limits(Checked):
    """They hold for the whole run."""

    group = "limits"
    time_limit: float | None = option(None, "stop after this many seconds, with status 3", "SECONDS")
    memory_limit: int | None = option(None, "such as 500M or 4G (default: 60% of the machine's)", "SIZE")

    @cached_property
    def budget(self) -> Budget:
        """Its clock starts at the first use."""
        return budget_for(self.time_limit, self.memory_limit)


@declared
class Selecting(Reading, Limits):
    """How to read any source, and which of its ports to take."""

    group = "reading"
    format: str | None = option(
        None,
        "blif, aiger, pla, bench, dimacs, nnf, verilog, table, expr, json and others",
        "FORMAT",
        "--from",
    )
    outputs: Names | None = option(
        None, "only this output, glob or #index; repeatable", "NAME", "--output", is_repeatable=True
    )
    project: Names | None = option(
        None,
        "keep these inputs (a,b or 1-50), and quantify the rest; repeatable",
        "NAMES",
        is_repeatable=True,
    )


@declared
class OfSource(Selecting):
    """For the verbs that take one source."""

    source: object = field(kw_only=False)


@declared
class Assuming(OfSource):
    """For the verbs that are about models."""

    group = "models"
    assume: Mapping[str, int] | str | Iterable[str] = option(
        (), "only the models that have these, such as a,!b; repeatable", "LITERALS", is_repeatable=True
    )


@declared
class Writing(Checked):
    """Where a result goes."""

    group = "writing"
    out: Path | None = option(None, "the file to write (default: standard output)", "OUT", "-o")
    to: str | None = option(
        None, "pla, blif, verilog, aiger, csv, dimacs, textbook, nnf and others", "FORMAT"
    )
    keep_latches: bool = option(False, "put the latches back around the compiled logic")
    ports: str | None = option(
        None,
        "those of a Verilog module, if not as the source declares them",
        "HOW",
        choices=("bits", "buses"),
    )
    verify: bool = option(False, "prove the written file equivalent, disjoint and rightly counted")

    @property
    def path(self) -> str | None:
        return None if self.out is None else os.fsdecode(self.out)


@declared
class WritingCovers(Writing):
    """How their logic is laid out."""

    style: str = option(
        "rows", "the shape of a netlist's logic", "STYLE", choices=("rows", "casez", "nested")
    )


@declared
class Threads(Limits):
    """For work on this machine."""

    group = "workers"
    jobs: int | None = option(None, "how many (default: all cores); the result is the same", "N", "-j --jobs")


@declared
class Cluster(Threads):
    """For work that may leave this machine."""

    scheduler: str | None = option(None, "run on this Dask cluster, which must be a trusted one", "ADDRESS")
    executor: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise TypeError(f"expected an executor or a Dask client, not {type(self.executor).__name__}")
        if not isinstance(self.scheduler, str | None):
            raise TypeError(f"expected the address of a scheduler, not {type(self.scheduler).__name__}")
        if self.executor is not None and self.scheduler is not None:
            raise InputError("give either an executor or a scheduler")

    @contextmanager
    def workers(self) -> Iterator[Workers]:
        with ExitStack() as cleanup:
            executor = self.executor
            if self.scheduler is not None:
                from kc.runtime.cluster import connect

                executor = cleanup.enter_context(connect(self.scheduler, self.budget))
            yield cleanup.enter_context(Workers(self.budget, self.jobs, executor))


@declared
class Resumable(Cluster):
    """For work that can go on after a kill."""

    checkpoint: Path | None = option(None, "keep finished parts here, and go on from them", "DIR")


def require_apart(paths: Mapping[str, Path | None]) -> None:
    """No two of these may be written to one place. The keys are what a message calls them."""
    places = {
        what: "standard output" if path in ("-", "/dev/stdout") else os.path.realpath(path)
        for what, path in paths.items()
        if path and path != os.devnull
    }
    for first, second in combinations(places, 2):
        if places[first] == places[second]:
            raise InputError(f"{first} and {second} cannot share {places[first]}")
