"""The CNFs that kc writes: a clause for each cube of the complement, or a variable that equals each cube."""

import re
from collections.abc import Iterator

from kc.formats.source import Source
from kc.verification.readback.products import NAMELESS, Written, cover_of, real_name_in, renamed

Clause = list[int]


def read(source: Source, as_sums: bool) -> Written:
    pattern = r"((?:c .*\n)*+)p cnf (\d+) (\d+)\n(?:c p show ((?:\d+ )*+)0\n)?((?:(?:-?[1-9]\d* )*+0\n)*+)"
    if not (found := re.fullmatch(pattern, source.text)):
        raise source.error("it is not in the form that kc writes")
    comments, variables, shown = found[1], int(found[2]), found[4]
    clauses = [list(map(int, line.split()[:-1])) for line in found[5].splitlines()]
    width = variables if shown is None else len(shown.split())
    numbers = list(map(str, range(1, width + 1)))
    if len(clauses) != int(found[3]) or (shown is not None and (as_sums or shown.split() != numbers)):
        raise source.error("its header does not fit its clauses")
    if not as_sums:
        clauses = list(_definitions(source, clauses, range(width + 1, variables + 1)))
    if any(abs(literal) > width for clause in clauses for literal in clause):
        raise source.error("a cube has a variable that is no input")
    products = [tuple(2 * abs(literal) + (literal > 0) for literal in clause) for clause in clauses]
    labels = dict(re.findall(r"^c (\d+) (\S+)$", comments, re.MULTILINE))
    inputs = [labels.get(number, number) for number in numbers]
    return renamed(Written(inputs, [NAMELESS], [cover_of(products, source)]), real_name_in(source))


def _definitions(source: Source, clauses: list[Clause], cubes: range) -> Iterator[Clause]:
    """The negated literals of each cube, once its clauses are seen to make its variable equal to it."""
    remaining = iter(clauses)
    for variable in cubes:
        negations: Clause = []
        while len(clause := next(remaining, [])) == 2 and clause[0] == -variable:
            negations.append(-clause[1])
        if clause != [variable, *negations]:
            raise source.error(f"variable {variable} does not equal a cube")
        yield negations
    if list(remaining) != [list(cubes)]:
        raise source.error("the last clause is not the sum of the cubes")
