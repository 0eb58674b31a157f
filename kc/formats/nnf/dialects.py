"""Factored forms in the two dialects of d-DNNF, d4's and c2d's. The core reads and writes their lines.

Such a file holds one function of numbered variables. Several outputs become one function, in which a further
variable for each selects it, and a legend beside the file gives the numbers their names.
"""

import os
from dataclasses import replace
from hashlib import sha256

from kc.formats import limits
from kc.formats.nnf import legend
from kc.formats.source import Source, load
from kc.logic.factored import EMPTY, EVERYTHING, Forms, input_edge, literal_of, on_leaving_out, substituted
from kc.logic.netlist import FALSE, TRUE, Netlist
from kc.native._core import Budget, Factored, FormBuilder, read_nnf
from kc.words import plural


def read(source: Source) -> Netlist:
    path = source.file + legend.SUFFIX
    return read_with(source, load(path) if source.is_on_disk and os.path.exists(path) else None)


def read_with(source: Source, beside: Source | None) -> Netlist:
    """`beside` is the legend, if there is one."""
    budget, text = source.budget or Budget(), source.text.encode()
    known = None if beside is None else legend.read(beside)
    if beside and known and known.digest != sha256(text).hexdigest():
        raise source.error(
            f"its legend {beside.file} belongs to another text; restore the text, or remove that"
        )
    # kc's own sums are disjoint by construction, though not always by a decision that shows it.
    form, states_width, line, remark = read_nnf(text, limits.PORTS, known is not None, budget)
    if form is None:
        raise source.error(remark, line)
    notes = [f"line {line}: {remark}, so kc takes the file as a plain circuit"] if remark else []
    if known:
        width = len(known.blank.inputs) + (
            len(known.outputs) if len(known.outputs) != 1 else 0
        )  # the selectors
        if remark or form.width > width:
            raise source.error("the file does not hold what its legend says", line or None)
        forms = known.filled(_selected(_widened(form, width), len(known.outputs), budget))
    else:
        forms = _numbered(source, form, states_width, notes)
    if forms.determined:
        notes.append(on_leaving_out(forms.determined))
    return replace(forms.as_netlist(budget, are_trusted=not remark), notes=tuple(notes))


def _numbered(source: Source, form: Factored, states_width: bool, notes: list[str]) -> Forms:
    """A file without a legend has the names of DIMACS. d4 does not say how many variables there are."""
    width = source.hints.inputs
    if width is None:
        width = form.width
        if not states_width:
            taken = plural(width, "variable")
            notes.append(
                f"the file does not state its variables, so kc takes {taken}; --inputs N adds unused ones"
            )
    if width < form.width or (states_width and width > form.width):
        raise source.error(f"the file has {plural(form.width, 'variable')}, and not {width:,}")
    source.limit(width, limits.PORTS, "inputs")
    return Forms(source.name, tuple(map(str, range(1, width + 1))), {"f": _widened(form, width)})


def _widened(form: Factored, width: int) -> Factored:
    return form if width == form.width else Factored.from_bytes(width, bytes(form))


def joined(forms: Forms, budget: Budget) -> Factored:
    """Exactly one selector is 1 in a model, and the inputs then satisfy its output."""
    if len(forms) == 1:
        return next(iter(forms.values()))
    inputs = len(forms.inputs)
    builder, same = FormBuilder(inputs + len(forms)), list(map(input_edge, range(inputs)))
    none_later, one_later = EVERYTHING, EMPTY
    for selector, form in reversed(list(enumerate(forms.values(), inputs))):
        this = builder.product(none_later, builder.graft(form, same, budget))
        on, off = literal_of(selector, 1), literal_of(selector, 0)
        one_later = builder.sum(builder.guard(on, this), builder.guard(off, one_later))
        none_later = builder.guard(off, none_later)
    return builder.form(one_later)


def _selected(form: Factored, outputs: int, budget: Budget) -> list[Factored]:
    if outputs == 1:
        return [form]
    inputs = form.width - outputs
    same = list(map(input_edge, range(inputs)))
    choices = ([TRUE if other == chosen else FALSE for other in range(outputs)] for chosen in range(outputs))
    return [substituted(form, same + choice, inputs, budget) for choice in choices]
