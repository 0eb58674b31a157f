"""Compiling to factored forms, proving them and writing them."""

from contextlib import ExitStack
from dataclasses import field, replace
from typing import TYPE_CHECKING, NamedTuple

from kc import formats
from kc.api.context import Context
from kc.api.options import Cluster, OfSource, ReadingX, Writing, taking
from kc.api.reports import Report, digits, model_keys
from kc.api.sources import netlist_for, tell_of
from kc.errors import BudgetExceeded, InputError
from kc.formats import factored
from kc.formats.losses import losses
from kc.logic.factored import Forms, on_leaving_out
from kc.logic.netlist import Netlist
from kc.logic.options import declared, option
from kc.logic.selection import Names
from kc.native._core import Budget, CubeIndex, count_models
from kc.words import some

if TYPE_CHECKING:
    from kc.factored import FactoredDsop


@declared
class FactorOptions(Cluster, Writing, OfSource, ReadingX):
    """Those of `kc compile`, for a factored form."""

    group = "factored forms"
    keep: Names | None = option(
        None,
        "inputs that a d-DNNF must have, even if others determine them; repeatable",
        "NAMES",
        is_repeatable=True,
    )
    output: str | None = field(default=None, kw_only=False)

    @property
    def writer(self) -> str:
        return factored.format_for(self.out, self.to, self.keep_latches, self.ports)


class Factored(NamedTuple):
    """There are no `forms` if a limit `stopped` the work, or its proof."""

    netlist: Netlist
    forms: Forms | None = None
    stopped: BudgetExceeded | None = None
    is_verified: bool = False

    @property
    def report(self) -> Report:
        if self.forms is None:
            entries = [{"name": name, "complete": False} for name in self.netlist.outputs]
            return {"inputs": self.netlist.inputs, "outputs": entries}
        entries = [self._entry(name, self.forms) for name in self.forms]
        return {"inputs": self.forms.inputs, "determined": self.forms.determined, "outputs": entries}

    def _entry(self, name: str, forms: Forms) -> Report:
        form = forms[name]
        models, cubes = count_models(form, Budget()), CubeIndex(form, Budget()).size
        entry = {
            "name": name,
            "nodes": form.nodes,
            "cubes": digits(cubes),
            **model_keys(models, models, True),
        }
        return entry | {"verified": True} if self.is_verified else entry


@taking(FactorOptions)
def factor(options: FactorOptions) -> "FactoredDsop":
    """One output in factored form, however many cubes it has. A d-DNNF file is taken as it is.

    With `keep`, a hard CNF's form may leave out those other inputs that the rest determine.
    `outputs` in place of `output` allows several. `out` writes the form, and `verify` proves that file.
    """
    from kc.factored import FactoredDsop

    if options.output is not None and options.outputs is not None:
        raise InputError("give either output= or outputs=")
    needs_one = options.outputs is None
    options.outputs = options.output if needs_one else options.outputs
    result = run(options, Context(), needs_one)
    if result.forms is None:
        raise result.stopped or BudgetExceeded
    is_reduced = len(result.forms.inputs) < len(result.netlist.inputs)
    notes = result.netlist.notes + (on_leaving_out(result.forms.determined),) * is_reduced
    return FactoredDsop(result.forms, notes)


def is_for_forms(out: str | None, to: str | None) -> bool:
    """Whether the format of this file can hold only a factored form."""
    return formats.format_for(out, to) in formats.FORM_WRITERS


def run(options: FactorOptions, context: Context, needs_one: bool = False) -> Factored:
    from kc.forms.factoring import omissible_inputs

    is_netlist = options.writer not in factored.DIALECTS
    netlist = netlist_for(options, context, options.keep_latches)
    if needs_one and len(netlist.outputs) != 1:
        raise InputError(f"kc.factor needs one output; choose it with output= ({some(netlist.outputs)})")
    if netlist.weights and is_netlist:
        tell_of(options, "compile ignores the file's weights", context)
    omissible = set() if options.keep is None else omissible_inputs(netlist, options.keep)
    if is_netlist:  # with fewer inputs it would be another design
        omissible.clear()
    try:
        with ExitStack() as files:
            # It is opened first, so that a bad path is found before the work and not after it.
            out = None if options.path is None else factored.Destination(options.path, options.writer, files)
            forms = _factor(netlist, omissible, options, context)
            if out or options.verify:
                _write(forms, netlist, out, options, context)
    except BudgetExceeded as error:
        return Factored(netlist, stopped=error)
    return Factored(netlist, forms, is_verified=options.verify)


def _factor(netlist: Netlist, omissible: set[int], options: FactorOptions, context: Context) -> Forms:
    from kc.forms import factoring

    done: list[factoring.Factoring] = []
    with options.workers() as workers, context.counting(done, len(netlist.outputs)):
        forms = factoring.factor(netlist, omissible, workers, done)
    if len(forms.inputs) < len(netlist.inputs):
        context.tell(f"{on_leaving_out(forms.determined)}; --keep NAMES keeps inputs")
    return forms


def _write(
    forms: Forms, netlist: Netlist, out: factored.Destination | None, options: FactorOptions, context: Context
) -> None:
    forms = replace(forms, interface=forms.interface.chosen(options.writer, options.ports))
    with context.watching(options.budget):
        rendering = factored.render(forms, options.writer, options.keep_latches, options.budget)
    if options.verify:
        with context.showing(lambda: (1, "verifying")):
            _verify(forms, netlist, rendering, options, context)
    if out is None:
        return
    for note in losses(forms, netlist, options.writer, options.keep_latches):
        context.tell(note)
    if out.loses_legend:
        context.tell("names, outputs and weights are lost in a stream, which has no legend; use -o FILE")
    out.write(rendering)


def _verify(
    forms: Forms, netlist: Netlist, rendering: factored.Rendering, options: FactorOptions, context: Context
) -> None:
    """Proves the forms as the file will hold them, and the counts as the report gives them."""
    from kc.verification.forms import verify_forms
    from kc.verification.written_forms import read_back

    budget = options.budget
    with context.watching(budget):
        written = read_back(forms, rendering, options.writer, options.keep_latches, budget)
    verify_forms(netlist, written, {name: count_models(form, budget) for name, form in forms.items()}, budget)
