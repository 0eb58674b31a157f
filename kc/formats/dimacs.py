"""DIMACS CNF, with the projections and weights of the model counting competitions."""

import re

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.weights import Weights
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph

_INTEGERS = re.compile(rf"(?:\s*+[-+]?[0-9]{{1,{limits.DIGITS}}}+(?!\S))*+\s*")


def read(source: Source) -> Netlist:
    header: tuple[int, int] | None = None  # variables and clauses
    graph = Graph(0)
    clauses: list[int] = []
    clause: list[int] = []
    shown: list[tuple[list[int], int]] = []
    weighed: list[tuple[list[str], int]] = []
    for line, text in source.lines():
        if _INTEGERS.fullmatch(text):
            for literal in map(int, text.split()):
                if header is None:
                    raise source.error("a clause comes before the header `p cnf VARIABLES CLAUSES`", line)
                if literal:
                    _check_variable(source, literal, header[0], line)
                    clause.append(2 * literal if literal > 0 else 1 - 2 * literal)
                else:
                    clauses.append(graph.any_of(clause))
                    clause = []
            continue
        match words := text.split():
            case ["p", *_]:
                if header is None:
                    header = _header(source, words, line)
                    graph = Graph(header[0])
                elif header != _header(source, words, line):
                    raise source.error("a second header contradicts the first", line)
            case ["c", "p", "show", *listed] | ["vp", *listed]:
                shown.append((_integers(source, listed, line), line))
            case ["c", "ind", *listed] if listed and _INTEGERS.fullmatch(listed[0]):
                shown.append((_integers(source, listed, line), line))
            case ["c", "p", "weight", *fields]:
                weighed.append((fields, line))
            case ["%", *_]:
                break
            case _ if words[0][0] not in "cC":
                _integers(source, words, line)
    if header is None:
        raise source.error("there is no header `p cnf VARIABLES CLAUSES`", 1)

    notes = []
    if clause:
        clauses.append(graph.any_of(clause))
        notes.append("the last clause has no closing 0")
    if len(clauses) != header[1]:
        notes.append(f"the header announces {header[1]} clauses, but the file has {len(clauses)}")
    names = tuple(map(str, range(1, header[0] + 1)))
    weights = Weights(source, names if weighed else ())
    for fields, line in weighed:
        weights.add_competition_line(fields, line)
    output = Output("f", graph.all_of(clauses))
    projection = _projection(source, shown, header[0]) if shown else None
    return Netlist(source.name, graph, names, (output,), projection, (), weights.pairs(), tuple(notes))


def _header(source: Source, words: list[str], line: int) -> tuple[int, int]:
    if not 4 <= len(words) <= 5 or words[1] not in ("cnf", "pcnf"):
        raise source.error("expected the header `p cnf VARIABLES CLAUSES`", line)
    variables, clauses, *_ = (source.number(word, line) for word in words[2:])
    source.limit(variables, limits.PORTS, "variables", line)
    return variables, clauses


def _integers(source: Source, words: list[str], line: int) -> list[int]:
    for word in words:
        if not _INTEGERS.fullmatch(word):
            raise source.error(f"expected a literal, found {word}", line)
    return list(map(int, words))


def _check_variable(source: Source, literal: int, variables: int, line: int) -> None:
    if abs(literal) > variables:
        raise source.error(f"variable {abs(literal)} is beyond the header's {variables} variables", line)


def _projection(source: Source, shown: list[tuple[list[int], int]], variables: int) -> tuple[int, ...]:
    kept = set()
    for listed, line in shown:
        for variable in filter(None, listed):
            if variable < 0:
                raise source.error(f"a projection lists variables, not the literal {variable}", line)
            _check_variable(source, variable, variables, line)
            kept.add(variable - 1)
    return tuple(sorted(kept))
