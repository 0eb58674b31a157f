"""python-sat's CNF objects."""

import json
import re
from dataclasses import replace
from functools import partial, reduce
from itertools import count, islice
from typing import Any

from pysat.formula import CNF

from kc.errors import InputError
from kc.formats import parse
from kc.interop import require_complete
from kc.logic.netlist import Netlist
from kc.logic.sop import Sop

_NAMING = re.compile(r'c name ([0-9]+) ("(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})+")')


def from_cnf(cnf: Any) -> Netlist:
    """Variable k is named k unless `to_cnf` named it. Comments project and weigh as they do in DIMACS."""
    if getattr(cnf, "atmosts", None):
        raise InputError("the CNF has at-most constraints; turn them into clauses with pysat.card first")
    if not all(all(clause) for clause in cnf.clauses):
        raise InputError("a clause of the CNF holds 0, which is no literal")
    variables = max(cnf.nv, max((abs(literal) for clause in cnf.clauses for literal in clause), default=0))
    comments = [line for comment in cnf.comments for line in comment.splitlines() if line.startswith("c")]
    clauses = (" ".join(map(str, [*clause, 0])) for clause in cnf.clauses)
    text = "\n".join([*comments, f"p cnf {variables} {len(cnf.clauses)}", *clauses])
    netlist = parse(text, "dimacs", "<CNF>")
    given = {found[1]: json.loads(found[2]) for found in map(_NAMING.fullmatch, comments) if found}
    names = tuple(given.get(number, number) for number in netlist.variables)
    if len(set(names)) < len(names):
        raise InputError("the comments of the CNF give two variables one name")
    weights = {given.get(number, number): pair for number, pair in netlist.weights.items()}
    naming = netlist.naming.among(set(netlist.variables) - given.keys())
    return replace(netlist, name="cnf", variables=names, weights=weights, naming=naming)


def to_cnf(cover: Sop) -> Any:
    """Input k is variable k + 1. A further variable equals each cube or XOR, so the number of models is kept.

    Comments name the inputs and project onto them.
    """
    require_complete(cover)
    cnf, width = CNF(), len(cover.inputs)
    for term, row in enumerate(cover, width + 1):
        literals = [k + 1 if row[k] == "1" else -k - 1 for k in cover.support if row[k] != "-"]
        cnf.clauses += [[-term, literal] for literal in literals]
        cnf.clauses.append([term, *(-literal for literal in literals)])
    cnf.nv = width + len(cover)
    terms = list(range(width + 1, cnf.nv + 1))
    if cover.is_exclusive and terms:
        terms = [reduce(partial(_add_xor, cnf), terms)]
    cnf.clauses += [[-term] for term in terms] if cover.is_negated else [terms]
    taken = set(cover.inputs)
    spare = (name for number in count(width + 1) if (name := str(number)) not in taken)
    names = enumerate([*cover.inputs, *islice(spare, cnf.nv - width)], 1)
    cnf.comments = [f"c name {number} {json.dumps(name)}" for number, name in names if name != str(number)]
    cnf.comments.append(" ".join(["c p show", *map(str, range(1, width + 1)), "0"]))
    return cnf


def _add_xor(cnf: Any, a: int, b: int) -> int:
    """A new variable that equals the XOR of two others."""
    cnf.nv = gate = int(cnf.nv) + 1
    cnf.clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
    return gate
