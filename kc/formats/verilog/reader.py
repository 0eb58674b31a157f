"""Reading Verilog: choose the top, have Yosys elaborate it, flatten that, and cut its registers."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from kc.errors import InputError
from kc.formats.common import aliases, tops
from kc.formats.library import Library
from kc.formats.source import Source, suffix_of
from kc.formats.verilog import arrays, nets, outline, parameters, rtlil, versions, yosys
from kc.formats.verilog.lowering import cutting
from kc.formats.verilog.lowering.circuit import Circuit
from kc.formats.verilog.lowering.flattening import Flattening, bit_names, spelled
from kc.formats.verilog.outline import Outline
from kc.formats.verilog.stubs import stubs_for
from kc.formats.verilog.yosys import Job, MulShape, Project
from kc.logic.design import Port
from kc.logic.netlist import Netlist

# A product of fewer bits is proved by simulating it, whatever its gates are. Asking Yosys takes longer.
MOST_OWN_PRODUCT_BITS = 12
RECURSION_LIMIT = 100_000  # a chain of `else if` nests, and so does reading it

# The directives that leave the modules of a text as they stand.
_HARMLESS = ("timescale", "default_nettype", "resetall", "celldefine", "endcelldefine")


def read(source: Source, project: Project | None = None) -> Netlist:
    job = _job(source, project or Project(is_system_verilog=suffix_of(source.file) == ".sv"))
    modules = {module.name: module for module in outline.outlines(job.expanded)}
    if not modules:
        yosys.elaborate(job, "")  # for its error, if a module is there but broken
        raise source.error("there is no module", 1)
    tree = outline.hierarchy(modules)
    choice = tops.choose(source, tree, outline.candidates(modules, tree))
    top = modules[choice.tops[0]]
    if top.is_marked("blackbox"):
        raise source.error(f"module {top.name} is a black box")
    used = {name: modules[name] for name in sorted(tops.below(tree, [top.name]))}
    library = Library(source.hints)
    stubs = stubs_for(library, modules, used)
    settable = parameters.declared(top.body) if source.hints.parameters else set()
    settings = {name: value for name, value in source.hints.parameters if name in settable}
    job = job._replace(top=top.name, settings=tuple(settings.items()))
    if not source.hints.as_release_0_1:
        job = _ready_for_rewriting(job)
    elif len(modules) == 1 and not stubs and not settings:
        job = job._replace(top=None)
    notes = list(choice.notes)
    try:
        netlist = _read(job._replace(text=job.text + stubs), used, library)
    except InputError as error:
        if used.keys() == modules.keys():
            raise
        netlist = _read(job._replace(text=outline.only(job.text, used) + stubs), used, library)
        notes.append(f"Yosys cannot read a module that {top.name} does not use ({error})")
    if any(module.has_delays for module in used.values()):
        notes.append("delays are ignored")
    design = netlist.design._replace(is_verilog=True, tops=choice.tops, parameters=tuple(settings))
    netlist = replace(netlist, name=top.name, design=design, notes=(*notes, *netlist.notes))
    real = aliases.real_names(source.text)
    unescaped = partial(re.sub, r"\A\\(?=[0-9$])", "")  # BLIF keeps the backslash before a digit or a dollar
    return aliases.restored(netlist, real, unescaped) if real or source.hints.as_release_0_1 else netlist


def _job(source: Source, project: Project) -> Job:
    # kc marks the signals that it makes up with #.
    text = re.sub(r"\\\S+", lambda name: name[0].replace("#", "u0023"), source.text)
    job = Job(source, project, text)
    is_plain = all(directive in _HARMLESS for directive in re.findall(r"`(\w+)", text))
    return job._replace(expanded=text if is_plain else yosys.preprocess(job))


def _ready_for_rewriting(job: Job) -> Job:
    """With its macros expanded, if they may hide something that kc rewrites."""
    text = job.expanded
    edits = _rewritten, versions.with_0_for_z, versions.with_selects_in_braces
    if text == job.text or all(edit(text) == text for edit in edits):
        return job
    return job._replace(text=text, project=job.project._replace(is_preprocessed=True))


def _rewritten(text: str) -> str:
    """So that Yosys loses none of its meaning. Each line keeps its number."""
    return arrays.with_marked_indices(versions.without_isunknown(nets.rewritten(text)))


@contextmanager
def _deep_recursion(source: Source) -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, RECURSION_LIMIT))
    try:
        yield
    except RecursionError:
        raise source.error("the design nests too deeply") from None
    finally:
        sys.setrecursionlimit(limit)


def _read(job: Job, used: Mapping[str, Outline], library: Library) -> Netlist:
    if job.source.hints.as_release_0_1:
        from kc.formats.verilog import released

        return released.read(job, library, "".join(module.body for module in used.values()))
    for module in used.values():
        if found := nets.unsupported(module.body, used):
            word, offset = found
            cause = f"kc cannot read the strength or switch {word}"
            raise yosys.error_in_text(job, cause, module.body_offset + offset)
    with _deep_recursion(job.source):
        return _flattened(job, used, library)


def _flattened(job: Job, used: Mapping[str, Outline], library: Library) -> Netlist:
    modules, notes = yosys.modules_of(job._replace(text=_rewritten(job.text)))
    top = next(module for module in modules.values() if "top" in module.attributes)
    cells = (cell for module in modules.values() for cell in module.cells)
    shapes = sorted(set(map(_shape, filter(_is_wide_product, cells))))
    multipliers = yosys.multipliers(job.source, shapes) if shapes else {}
    circuit = Circuit(partial(yosys.error_at, job.source))
    circuit.notes += notes
    flattening = Flattening(circuit, modules, library, lambda cell: multipliers.get(_shape(cell)), used)
    net_of = flattening.add_top(top)
    ports = tuple(_port(top, wire) for wire in top.ports)
    bits = [
        (name, port.direction, net_of[bit])
        for port, wire in zip(ports, top.ports, strict=True)
        for name, bit in zip(port.bits, wire.bits, strict=True)
    ]
    netlist = cutting.Cutting(circuit, bits, job.source).netlist(spelled(top.name))
    return replace(netlist, design=netlist.design._replace(ports=ports))


def _port(module: rtlil.Module, wire: rtlil.Wire) -> Port:
    left, right, bits = wire.indices[-1], wire.indices[0], tuple(bit_names(module, wire))
    return Port(spelled(wire.name), wire.direction, left, right, wire.is_signed, bits)


def _is_wide_product(cell: rtlil.Cell) -> bool:
    return cell.kind == "$mul" and len(cell.pins["Y"]) > MOST_OWN_PRODUCT_BITS


def _shape(cell: rtlil.Cell) -> MulShape:
    a, b, y = (len(cell.pins[pin]) for pin in "ABY")
    return MulShape(a, b, y, bool(cell.number("A_SIGNED") and cell.number("B_SIGNED")))
