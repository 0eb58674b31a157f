"""The functions of the public API. docs/api.md describes the arguments that they share."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from kc import formats
from kc.compilation.run import Compilation
from kc.counting.multiplier import multiplied
from kc.counting.run import Count, exact_counts, verify_counts
from kc.cover import Cover, Dsop, published
from kc.equivalence.comparison import Comparison
from kc.equivalence.verdict import Verdict
from kc.errors import InputError
from kc.factored import FactoredDsop
from kc.formats.verilog.parameters import setting_of
from kc.forms import factoring
from kc.interop import to_netlist
from kc.logic.complement import complemented
from kc.logic.design import NO_HINTS, Hints
from kc.logic.factored import on_leaving_out
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.logic.selection import Names, require_parameters, require_top, select
from kc.logic.sop import rows_of
from kc.logic.weights import GivenWeights, Weights, weights_for
from kc.native._core import Budget
from kc.runtime.limits import budget_for, ceiling_in_memory
from kc.runtime.workers import Workers, threads_for
from kc.solvers.effort import Crew
from kc.verification.covers import verify as verify_covers
from kc.words import some

Path = str | os.PathLike[str]


def read(
    path: Path,
    format: str | None = None,
    *,
    top: str | None = None,
    inputs: int | None = None,
    dont_care_x: bool = False,
    missing: str = "zero",
    library: Path | Iterable[Path] = (),
    parameters: Mapping[str, int | float | str] | None = None,
) -> Netlist:
    """Read a file. Its content and suffix give the format, unless `format` does.

    `top` names a module. `inputs` says how many there are, where the file does not. The rows that a table
    leaves out are "zero" or "dont-care". `library` is the Liberty or genlib files of a mapped netlist.
    With `dont_care_x`, Verilog's x is a don't-care and not 0. `parameters` are those of a Verilog top.
    """
    hints = _hints(inputs, missing, library, dont_care_x, parameters)
    netlist = formats.read(path, format, top=top, hints=hints)
    require_top(top, netlist)
    require_parameters(hints.parameters, netlist)
    return netlist


def parse(
    text: str | bytes,
    format: str | None = None,
    *,
    top: str | None = None,
    inputs: int | None = None,
    dont_care_x: bool = False,
    missing: str = "zero",
    library: Path | Iterable[Path] = (),
    parameters: Mapping[str, int | float | str] | None = None,
) -> Netlist:
    """Read the contents of a file, or an expression such as `a & (b | !c)`."""
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected text or bytes, not {type(text).__name__}")
    hints = _hints(inputs, missing, library, dont_care_x, parameters)
    netlist = formats.parse(text, format, top=top, hints=hints)
    require_top(top, netlist)
    require_parameters(hints.parameters, netlist)
    return netlist


def table(
    data: object,
    inputs: int | Names | None = None,
    outputs: int | Names | None = None,
    *,
    missing: str = "zero",
) -> Netlist:
    """A truth table from rows, a NumPy array, a pandas frame, or a function of bits. None is a don't-care.

    `inputs` and `outputs` are each a number of columns, or their names.
    """
    from kc.formats.table.objects import table_of

    return table_of(data, inputs, outputs, _hints(None, missing, (), False).missing_is_free)


def write(
    dsop: Mapping[str, Cover] | Cover,
    path: Path,
    format: str | None = None,
    *,
    keep_latches: bool = False,
    pos: bool = False,
) -> None:
    """Write covers, replacing the file atomically. The suffix gives the format, unless `format` does.

    With `pos`, their complements are compiled first, and each is written as a product of sums.
    """
    dsop = _as_dsop(dsop, "f")
    format = formats.format_for(os.fspath(path), format, "textbook" if pos else "pla")
    formats.check_writable(format, keep_latches, pos)
    if pos:
        overlap = not all(cover.disjoint for cover in dsop.values())
        dsop = replace(compile(complemented(to_netlist(dsop)), overlap=overlap), is_negated=True)
    with formats.open_output(path) as stream:
        formats.write(dsop, stream, format, keep_latches)


def compile(
    source: object,
    *,
    top: str | None = None,
    outputs: Names | None = None,
    project: Names | None = None,
    engine: str = "auto",
    effort: int = 1,
    overlap: bool = False,
    share: bool = False,
    time_limit: float | None = None,
    max_cubes: int | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    executor: Any = None,
    checkpoint: Path | None = None,
) -> Dsop:
    """A cover for each output. Raises BudgetExceeded at a limit, or where a cover would be too large."""
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_with_outputs(source, top, outputs, checkpoint, budget), project=project)
    ceiling = ceiling_in_memory(len(netlist.inputs) + len(netlist.outputs), budget)
    with _workers(budget, jobs, executor) as workers:
        options = Options(engine, effort, overlap, share)
        run = Compilation(netlist, options, workers, max_cubes, ceiling, checkpoint)
        return published(run.collect(), netlist.naming)


def cubes(
    source: object,
    *,
    top: str | None = None,
    outputs: Names | None = None,
    project: Names | None = None,
    engine: str = "auto",
    overlap: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    executor: Any = None,
) -> Iterator[tuple[str, str]]:
    """Pairs of an output's name and a cube such as `1-0`, found as they are asked for and not minimised.

    Memory stays flat. Dropping the iterator stops the work.
    """
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_as_netlist(source, top, budget), outputs, project)
    workers = _workers(budget, jobs, executor)
    compilation = Compilation(netlist, Options(engine, 0, overlap), workers)

    def pairs() -> Iterator[tuple[str, str]]:
        with workers:
            for index, batch in compilation.batches():
                state = compilation.states[index]
                for row in rows_of(batch, state.support, len(netlist.inputs)):
                    yield state.name, row

    return pairs()


def factor(
    source: object,
    *,
    top: str | None = None,
    output: str | None = None,
    project: Names | None = None,
    keep: Names | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
) -> FactoredDsop:
    """One output in factored form, however many cubes it has. A d-DNNF file is taken as it is.

    With `keep`, a hard CNF's form may leave out those other inputs that the rest determine.
    """
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_as_netlist(source, top, budget), output, project)
    if len(netlist.outputs) != 1:
        raise InputError(f"kc.factor needs one output; choose it with output= ({some(netlist.outputs)})")
    expendable = set() if keep is None else factoring.expendable_inputs(netlist, keep)
    with Workers(budget, jobs) as workers:
        forms = factoring.factor(netlist, expendable, workers, [])
    is_reduced = forms.determined != netlist.determined
    return FactoredDsop(forms, netlist.notes + (on_leaving_out(forms.determined),) * is_reduced)


def count(
    source: object,
    *,
    top: str | None = None,
    outputs: Names | None = None,
    project: Names | None = None,
    verify: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    executor: Any = None,
    checkpoint: Path | None = None,
) -> dict[str, int]:
    """Each output's exact number of models, however large its cover would be."""
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_with_outputs(source, top, outputs, checkpoint, budget), project=project)
    counts = _counts(netlist, None, verify, _workers(budget, jobs, executor), checkpoint)
    return {name: found.at_least for name, found in counts.items()}


def weigh(
    source: object,
    weights: GivenWeights | None = None,
    *,
    top: str | None = None,
    outputs: Names | None = None,
    project: Names | None = None,
    verify: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    executor: Any = None,
    checkpoint: Path | None = None,
) -> dict[str, Fraction]:
    """Each output's weighted count: its probability, if `weights` gives each input's chance of being 1.

    The default is the source's own weights, or else 1/2 for every input.
    """
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_with_outputs(source, top, outputs, checkpoint, budget), project=project)
    has_own = weights is None and not netlist.weights.keys().isdisjoint(netlist.inputs)
    pairs = netlist.weights if has_own else weights_for(netlist, weights)
    counts = _counts(netlist, pairs, verify, _workers(budget, jobs, executor), checkpoint)
    return {name: found.weight or Fraction(0) for name, found in counts.items()}


def verify(
    source: object,
    dsop: Mapping[str, Cover] | Cover,
    *,
    top: str | None = None,
    project: Names | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> None:
    """Prove the covers equivalent to the source, disjoint and rightly counted, or raise VerificationError."""
    budget = budget_for(time_limit, memory_limit)
    netlist = select(_as_netlist(source, top, budget), project=project)
    if isinstance(dsop, Cover) and len(netlist.outputs) != 1:
        raise InputError("the source does not have just one output; give the cover as {name: cover}")
    verify_covers(netlist, _as_dsop(dsop, next(iter(netlist.outputs), "f")), budget)


def equivalent(
    a: object,
    b: object,
    *,
    by: str | None = None,
    top: str | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    cycles: int | None = None,
    spec: str | None = None,
) -> Verdict:
    """Whether two sources compute the same outputs. Ports match `by` "name" or "order".

    Where a source could have several tops and `top` names none, each that both have is compared.
    Between machines, `cycles` is how many clock edges a trace that shows a difference may take.
    `spec` is the side whose x and unstated initial values match anything: "first", "second" or "either".
    """
    if cycles is not None and (not isinstance(cycles, int) or cycles < 0):
        raise InputError(f"cycles must be a whole number, not {cycles!r}")
    budget = budget_for(time_limit, memory_limit)
    sides = [_loaded(source, top, budget, NO_HINTS.for_comparing()) for source in (a, b)]
    require_top(top, *sides)
    notes: list[str] = []
    crew = Crew(threads_for(jobs))
    verdict, _ = Comparison(by, budget, notes.append, crew=crew, cycles=cycles, spec=spec).run(*sides)
    return replace(verdict, notes=tuple(dict.fromkeys(notes)))


def _hints(
    inputs: int | None,
    missing: str,
    library: Path | Iterable[Path],
    dont_care_x: bool,
    parameters: Mapping[str, object] | None = None,
) -> Hints:
    if not isinstance(inputs, int | None):
        raise TypeError(f"expected a number of inputs, not {type(inputs).__name__}")
    if missing not in ("zero", "dont-care"):
        raise InputError(f"missing is zero or dont-care, and not {missing}")
    paths = [library] if isinstance(library, str | os.PathLike) else library
    if not isinstance(parameters, Mapping | None):
        raise TypeError(f"expected a dict of parameters, not {type(parameters).__name__}")
    values = {
        name: int(value) if isinstance(value, bool) else value for name, value in (parameters or {}).items()
    }
    settings = tuple(setting_of(f"{name}={value}") for name, value in values.items())
    return Hints(inputs, missing == "dont-care", tuple(map(os.fsdecode, paths)), dont_care_x, settings)


def _with_outputs(
    source: object, top: str | None, outputs: Names | None, checkpoint: Path | None, budget: Budget
) -> Netlist:
    """These outputs of the source, on the graph that the checkpoint's run began on."""
    if checkpoint is None:
        return select(_as_netlist(source, top, budget), outputs)
    from kc.resumption import for_checkpoint

    if isinstance(source, Mapping) and any(isinstance(part, Netlist) for part in source.values()):
        source = {  # once they are merged, they cannot be read again
            name: for_checkpoint(part, None, checkpoint, budget) if isinstance(part, Netlist) else part
            for name, part in source.items()
        }
    return for_checkpoint(_as_netlist(source, top, budget), outputs, checkpoint, budget)


def _as_netlist(source: object, top: str | None, budget: Budget) -> Netlist:
    netlist = _loaded(source, top, budget)
    require_top(top, netlist)
    return netlist


def _loaded(source: object, top: str | None, budget: Budget, hints: Hints = NO_HINTS) -> Netlist:
    if isinstance(source, str | os.PathLike):
        return formats.read(source, None, budget, top, hints)
    netlist = to_netlist(source)
    design = netlist.design
    if top is None or not design.tops:
        return netlist
    if design.source and design.tops[1:]:
        return design.source(top, design.hints, budget)
    if top != design.tops[0]:
        raise InputError(f"the netlist was read with the top {design.tops[0]}; give top= to kc.read")
    return netlist


def _as_dsop(given: Mapping[str, Cover] | Cover, name: str) -> Dsop:
    """A lone cover is called `name`."""
    covers = {name: given} if isinstance(given, Cover) else given
    if not isinstance(covers, Mapping) or not all(
        isinstance(output, str) and isinstance(cover, Cover) for output, cover in covers.items()
    ):
        raise TypeError(
            "expected a Dsop or a Cover, as kc.compile makes them, or a mapping of names to covers"
        )
    if not isinstance(covers, Dsop):
        covers = Dsop("top", next((cover.inputs for cover in covers.values()), ()), covers)
    if any(cover.inputs != covers.inputs for cover in covers.values()):
        raise InputError("the covers do not all have the same inputs")
    return covers


def _workers(budget: Budget, jobs: int | None, executor: Any) -> Workers:
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"expected an executor or a Dask client, not {type(executor).__name__}")
    return Workers(budget, jobs, executor)


def _counts(
    netlist: Netlist, weights: Weights | None, verify: bool, workers: Workers, checkpoint: Path | None
) -> dict[str, Count]:
    with workers:
        counts = exact_counts(netlist, weights, workers, checkpoint)
    if verify:
        verify_counts(netlist, weights, counts, workers.budget)
    return dict(zip(netlist.outputs, multiplied(netlist, counts), strict=True))
