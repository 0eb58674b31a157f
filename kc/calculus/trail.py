"""Trails, and the parts of CDCL that P and N share. A literal is a variable's number, or its negative."""

from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

Clause = tuple[int, ...]
Cube = tuple[int, ...]
Cnf = tuple[Clause, ...]


class Assignment(NamedTuple):
    literal: int
    level: int
    reason: Clause | None = None  # a decision has none, nor has an assumption


Trail = tuple[Assignment, ...]


def negate(literals: Iterable[int]) -> tuple[int, ...]:
    """The clause that rules out a cube, or the cube that falsifies a clause."""
    return tuple(-literal for literal in literals)


def residual(clauses: Cnf, true: Set[int]) -> Iterator[tuple[Clause, list[int]]]:
    """Each clause that is not yet satisfied, with its unassigned literals."""
    for clause in clauses:
        if true.isdisjoint(clause):
            yield clause, [literal for literal in clause if -literal not in true]


def depth(trail: Trail) -> int:
    """The current decision level."""
    return trail[-1].level if trail else 0


def levels(trail: Trail, clause: Clause) -> list[int]:
    """The levels of a false clause's literals, highest first. Two zeros follow, for the short clauses."""
    return [entry.level for entry in reversed(trail) if -entry.literal in clause] + [0, 0]


def decide(trail: Trail, literal: int) -> Trail:
    return (*trail, Assignment(literal, depth(trail) + 1))


def imply(trail: Trail, literal: int, reason: Clause) -> Trail:
    return (*trail, Assignment(literal, depth(trail), reason))


def resolvents(trail: Trail, clause: Clause) -> Iterator[Clause]:
    """A false clause, and then what it becomes as each reason is resolved in, latest first."""
    yield clause
    for literal, _, reason in reversed(trail):
        if reason is not None and -literal in clause:
            clause = tuple(other for other in dict.fromkeys(clause + reason) if abs(other) != abs(literal))
            yield clause


def analyze(trail: Trail, conflict: Clause) -> Clause:
    """The first resolvent with one literal on its highest level. `conflict` must be false above level 0."""
    top = levels(trail, conflict)[0]
    return next(clause for clause in resolvents(trail, conflict) if levels(trail, clause)[1] < top)


def backjump(trail: Trail, clause: Clause) -> Trail:
    """Go back to the lowest level where `clause`, a result of `analyze`, is a unit, and propagate it."""
    level = levels(trail, clause)[1]
    flipped = next(-entry.literal for entry in reversed(trail) if -entry.literal in clause)
    return imply(tuple(entry for entry in trail if entry.level <= level), flipped, clause)
