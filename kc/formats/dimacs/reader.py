"""DIMACS CNF, with the projections and weights of the model counting competitions."""

import re
from collections.abc import Container, Iterator
from fractions import Fraction

from kc.formats import limits
from kc.formats.common.aliases import real_names
from kc.formats.common.gates import XOR
from kc.formats.dimacs.comments import Names, multiplier
from kc.formats.source import Source
from kc.formats.weights import Weights, is_list
from kc.logic.netlist import Naming, Netlist, Output
from kc.logic.weights import FAIR, scales_models
from kc.native._core import Graph
from kc.words import some

_INTEGERS = re.compile(rf"(?:\s*+[-+]?[0-9]{{1,{limits.DIGITS}}}+(?!\S))*+\s*")
_WEIGHTED = ("wcnf", "pwcnf", "wpcnf")  # headers of the counting competition of 2020
_XOR = re.compile(r"\s*x\s*[-+]?[0-9]")


class _Directives:
    """What the lines other than the header and the clauses say. They may come before the header."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.shown: list[tuple[list[int], int]] = []  # each with its line, like the weights
        self.optional: list[tuple[list[int], int]] = []  # variables that the shown ones determine
        self.literal_weights: list[tuple[list[str], int]] = []
        self.weight_lists: list[tuple[list[str], int]] = []
        self.cachet_weights: list[tuple[list[str], int]] = []
        self.fair_coins: list[str] = []  # the variables that those leave out
        self.added: list[str] = []  # the optional variables that are shown for their weights
        self.count_type = ""
        self.names = Names()
        self.multiplier: Fraction | None = None
        self.ignored: dict[str, None] = {}

    def add(self, text: str, line: int) -> None:
        source = self.source
        match words := text.split():
            case ["c", "p", "show", *listed] | ["vp", *listed]:
                self.shown.append((_integers(source, listed, line), line))
            case ["c", "p", "optshow", *listed]:
                self.optional.append((_integers(source, listed, line), line))
            case ["c", "ind", *listed] if listed and _INTEGERS.fullmatch(listed[0]):
                self.shown.append((_integers(source, listed, line), line))
            case ["c", "p", "weight", *fields]:
                self.literal_weights.append((fields, line))
            case ["w", literal, weight, "0"]:  # the competition's form of 2020
                self.literal_weights.append(([literal, weight], line))
            case ["w", *fields]:
                self.cachet_weights.append((fields, line))
            case ["c", "t", "mc" | "wmc" | "pmc" | "pwmc" as kind]:
                if self.count_type not in ("", kind):
                    raise source.error("a second `c t` line contradicts the first", line)
                self.count_type = kind
            case ["c", "weights", *fields] if is_list(words):
                self.weight_lists.append((fields, line))
            case ["c", "MUST", "MULTIPLY", "BY", *fields]:
                factor = multiplier(source, fields, line)
                if self.multiplier not in (None, factor):
                    raise source.error("a second multiplier contradicts the first", line)
                self.multiplier = factor
            case ["c", "p", word, *_] if word != "cnf":
                self.ignored[f"`c p {word}`"] = None
            case _ if words[0][0] in "cC":
                self.names.add(text)
            case _:
                _integers(source, words, line)

    def weights(self, variables: tuple[str, ...], naming: Naming) -> dict[str, tuple[Fraction, Fraction]]:
        if not self.has_weights:
            return {}
        weights = Weights(self.source, variables, naming.by_alias())
        for fields, line in self.literal_weights:
            weights.add_competition_line(fields, line)
        weights.add_lists(self.weight_lists)
        for fields, line in self.cachet_weights:
            weights.add_cachet_line(fields, line)
        pairs = weights.pairs()
        if self.cachet_weights and (unweighed := [name for name in variables if name not in pairs]):
            self.fair_coins = unweighed
        return pairs | dict.fromkeys(self.fair_coins, FAIR)

    def projection(self, variables: int, weighted: Container[str]) -> tuple[int, ...] | None:
        """Showing a variable of Arjun's `optshow` keeps the count, and lets its weight count."""
        if not self.shown:
            return None
        shown = _variables_in(self.source, self.shown, variables)
        optional = _variables_in(self.source, self.optional, variables) - shown
        self.added = [str(variable) for variable in sorted(optional) if str(variable) in weighted]
        return tuple(sorted(variable - 1 for variable in (*shown, *map(int, self.added))))

    @property
    def has_weights(self) -> bool:
        return bool(self.literal_weights or self.weight_lists or self.cachet_weights)

    def notes(self) -> Iterator[str]:
        if self.fair_coins:
            yield f"there is no `w` line for {some(self.fair_coins)}, so kc takes a fair coin, as Cachet does"
        if self.added:
            yield f"`c p optshow` lists {some(self.added)}, which is shown too, so that its weight counts"
        elif self.optional:
            self.ignored["`c p optshow`"] = None
        if self.ignored:
            yield f"lines of {some(list(self.ignored))} are ignored"
        if self.multiplier not in (None, 1):
            yield "`c MUST MULTIPLY BY` scales what count reports; covers, samples and equiv ignore it"
        if self.multiplier is not None and not scales_models(self.multiplier):
            yield "the multiplier is no natural number, so it scales the weight and not the models"


def read(source: Source) -> Netlist:
    header: tuple[int, int] | None = None  # variables and clauses
    graph = Graph(0)
    clauses: list[int] = []
    clause: list[int] = []
    directives, lines = _Directives(source), source.lines()
    edges: dict[str, int] = {}  # of the literals that have passed the checks below, as they were spelled
    for line, text in lines:
        words = text.split()
        if words and words[-1] == "0" and not clause and edges:  # most lines need no more than this
            try:
                clauses.append(graph.any_of([edges[word] for word in words[:-1]]))
                continue
            except KeyError:
                pass
        if _INTEGERS.fullmatch(text):
            for word in words:
                literal = int(word)
                if header is None:
                    raise source.error("a clause comes before the header `p cnf VARIABLES CLAUSES`", line)
                if literal:
                    _check_variable(source, literal, header[0], line)
                    edges[word] = 2 * literal if literal > 0 else 1 - 2 * literal
                    clause.append(edges[word])
                else:
                    clauses.append(graph.any_of(clause))
                    clause = []
        elif words[0] == "%":
            break
        elif _XOR.match(text):
            if header is None or clause:
                raise source.error("an XOR clause must follow the header, and stand between clauses", line)
            clauses.append(_exclusive_or(source, text, graph, line))
        elif words[0] != "p":
            directives.add(text, line)
        elif header is None:
            header = _header(source, words, line)
            graph = Graph(header[0])
            if words[1] in _WEIGHTED:
                _require_weighted_literals(source, words, line)
        elif header != _header(source, words, line):
            raise source.error("a second header contradicts the first", line)
    if header is None:
        raise source.error("there is no header `p cnf VARIABLES CLAUSES`", 1)

    aliases, notes = directives.names.aliases(header[0], real_names(source.text))
    if clause:
        clauses.append(graph.any_of(clause))
        notes.append("the last clause has no closing 0")
    if len(clauses) != header[1]:
        notes.append(f"the header announces {header[1]} clauses, but the file has {len(clauses)}")
    if after := next((line for line, text in lines if text.strip() not in ("", "0")), None):  # SATLIB's 0
        notes.append(f"the text after %, from line {after} on, is ignored")
    variables, naming = tuple(map(str, range(1, header[0] + 1))), Naming(aliases=tuple(aliases.items()))
    multiplier, weights = directives.multiplier, directives.weights(variables, naming)
    return Netlist(
        source.name,
        graph,
        variables,
        (Output("f", graph.all_of(clauses)),),
        directives.projection(header[0], weights),
        weights=weights,
        notes=(*notes, *directives.notes()),
        naming=naming,
        count_type=directives.count_type,
        multipliers={} if multiplier is None or multiplier == 1 else {"f": multiplier},
    )


def _exclusive_or(source: Source, text: str, graph: Graph, line: int) -> int:
    """CryptoMiniSat's `x1 -2 3 0`: an odd number of the literals is true."""
    *literals, end = _integers(source, text.strip()[1:].split(), line)
    if end or not all(literals):
        raise source.error("an XOR clause is one line, with one 0 at its end", line)
    for literal in literals:
        _check_variable(source, literal, graph.inputs, line)
    return XOR(graph, [graph.input(abs(literal) - 1) ^ (literal < 0) for literal in literals])


def _header(source: Source, words: list[str], line: int) -> tuple[int, int]:
    if not 4 <= len(words) <= 5 or words[1] not in ("cnf", "pcnf", *_WEIGHTED):
        raise source.error("expected the header `p cnf VARIABLES CLAUSES`", line)
    variables, clauses, *_ = (source.number(word, line) for word in words[2:])
    source.limit(variables, limits.PORTS, "variables", line)
    return variables, clauses


def _require_weighted_literals(source: Source, header: list[str], line: int) -> None:
    """MaxSAT has the same header, and there the first number of each clause is a weight."""
    has_top_weight = header[1] == "wcnf" and len(header) == 5
    if has_top_weight or not re.search(r"^\s*(?:w|c\s+p\s+weight|c\s+weights)\s", source.text, re.MULTILINE):
        cause = (
            "this seems a MaxSAT problem, which kc does not read; if no clause has a weight, write `p cnf`"
        )
        raise source.error(cause, line)


def _integers(source: Source, words: list[str], line: int) -> list[int]:
    for word in words:
        if not _INTEGERS.fullmatch(word):
            raise source.error(f"expected a literal, found {word}", line)
    return list(map(int, words))


def _check_variable(source: Source, literal: int, variables: int, line: int) -> None:
    if abs(literal) > variables:
        raise source.error(f"variable {abs(literal)} is beyond the header's {variables} variables", line)


def _variables_in(source: Source, lists: list[tuple[list[int], int]], variables: int) -> set[int]:
    kept = set()
    for listed, line in lists:
        for variable in filter(None, listed):
            if variable < 0:
                raise source.error(f"a projection lists variables, not the literal {variable}", line)
            _check_variable(source, variable, variables, line)
            kept.add(variable)
    return kept
