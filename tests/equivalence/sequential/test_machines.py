"""Machines given as tables, against a search of all their reachable states."""

from dataclasses import dataclass, replace
from itertools import product
from random import Random

import pytest

import kc

INPUTS, OUTPUTS = ("a", "b"), ("y", "z")
LETTERS = list(product((0, 1), repeat=len(INPUTS)))


@dataclass(frozen=True)
class Machine:
    """`table` maps a state and a letter to the next state and the outputs. All are tuples of bits."""

    names: tuple
    start: tuple
    table: dict

    def blif(self):
        lines = [f".inputs clk {' '.join(INPUTS)}", f".outputs {' '.join(OUTPUTS)}"]
        for name, bit in zip(self.names, self.start, strict=True):
            lines.append(f".latch {name}_d {name} re clk {2 if bit is None else bit}")
        for index, signal in enumerate([*(f"{name}_d" for name in self.names), *OUTPUTS]):
            lines.append(f".names {' '.join([*self.names, *INPUTS])} {signal}")
            for (state, letter), (following, shown) in self.table.items():
                if (following + shown)[index]:
                    lines.append("".join(map(str, state + letter)) + " 1")
        return kc.parse("\n".join(lines), "blif")

    def outputs(self, start, letters):
        for letter in letters:
            start, shown = self.table[start, letter]
        return shown

    def starts(self):
        return fitting(self.start)


def bits(rng, count):
    return tuple(rng.getrandbits(1) for _ in range(count))


def random_machine(rng, width):
    """Its states form a long path more often than those of an even draw, and an output is seldom 1."""
    states = list(product((0, 1), repeat=width))
    table = {}
    for (index, state), letter in product(enumerate(states), LETTERS):
        following = states[min(len(states) - 1, rng.choice([0, index, index, index + 1]))]
        table[state, letter] = following, tuple(int(rng.random() < 0.2) for _ in OUTPUTS)
    return Machine(tuple(f"s[{k}]" for k in range(width)), states[0], table)


def encoded(rng, machine, code, names):
    """With `code[state]` for each state. The codes that are left over behave at random."""
    width = len(names)
    points = product(product((0, 1), repeat=width), LETTERS)
    table = {point: (bits(rng, width), bits(rng, len(OUTPUTS))) for point in points}
    for (state, letter), (following, shown) in machine.table.items():
        table[code[state], letter] = code[following], shown
    return Machine(tuple(names), code[machine.start], table)


def variant(rng, machine, kind):
    states, width = list(product((0, 1), repeat=len(machine.names))), len(machine.names)
    if kind == "shuffled":  # and inverted, with a copy and a constant
        order, flips = [*rng.sample(range(width), width), 0], bits(rng, width + 1)
        code = {
            state: (*(state[k] ^ flip for k, flip in zip(order, flips, strict=True)), 1) for state in states
        }
        return encoded(rng, machine, code, [f"r{k}" for k in range(width + 2)])
    width += kind == "wider"
    code = dict(zip(states, rng.sample(list(product((0, 1), repeat=width)), len(states)), strict=True))
    return encoded(rng, machine, code, [f"{'t' if kind == 'renamed' else 's'}[{k}]" for k in range(width)])


def mutated(rng, machine):
    point = rng.choice(list(machine.table))
    following, shown = machine.table[point]
    entry = rng.choice([(bits(rng, len(following)), shown), (following, bits(rng, len(shown)))])
    return replace(machine, table=machine.table | {point: entry})


def behave_alike(a, b, starts):
    seen, pending = set(), [starts]
    while pending:
        if (pair := pending.pop()) not in seen:
            seen.add(pair)
            for letter in LETTERS:
                (ours, shown), (theirs, other) = a.table[pair[0], letter], b.table[pair[1], letter]
                if shown != other:
                    return False
                pending.append((ours, theirs))
    return True


def fitting(state):
    """The states that one with None for each unknown bit stands for."""
    return product(*((0, 1) if bit is None else (bit,) for bit in state))


def shows_what_is_known(a, b):
    """Whether `b`, from every start, has each output that a simulation of `a` on 0, 1 and unknown knows."""

    def common(words):
        return tuple(column[0] if len(set(column)) == 1 else None for column in zip(*words, strict=True))

    seen, pending = set(), [(a.start, start) for start in b.starts()]
    while pending:
        if (pair := pending.pop()) not in seen:
            seen.add(pair)
            for letter in LETTERS:
                ours, known = map(
                    common, zip(*(a.table[one, letter] for one in fitting(pair[0])), strict=True)
                )
                theirs, shown = b.table[pair[1], letter]
                if shown not in fitting(known):
                    return False
                pending.append((ours, theirs))
    return True


def check_trace(a, b, trace, rng):
    """It holds from every start that it allows, whatever the inputs that do not matter are."""
    b = replace(b, start=tuple(map(trace.start.get, b.names, b.start)))
    for steps in trace.inputs, trace.essential:
        letters = [tuple(step.get(name, rng.getrandbits(1)) for name in INPUTS) for step in steps]
        for name, value in trace.failing.items():
            assert {a.outputs(start, letters)[OUTPUTS.index(name)] for start in a.starts()} == {value}
            assert {b.outputs(start, letters)[OUTPUTS.index(name)] for start in b.starts()} == {1 - value}


@pytest.mark.parametrize("kind", ["shuffled", "renamed", "wider", "same names"])
@pytest.mark.parametrize("seed", range(3))
def test_verdicts_agree_with_a_search_of_the_states(kind, seed):
    rng = Random(seed)
    for _ in range(8):
        a = random_machine(rng, rng.randint(1, 3))
        b = variant(rng, a, kind)
        a, b = rng.sample([a, mutated(rng, b) if rng.random() < 0.6 else b], 2)
        verdict = kc.equivalent(a.blif(), b.blif())
        if not behave_alike(a, b, (a.start, b.start)):
            assert not verdict and verdict.trace.reaches_outputs
            check_trace(a, b, verdict.trace, rng)
        else:
            assert verdict


@pytest.mark.parametrize("seed", range(3))
def test_without_initial_values_a_proof_holds_for_every_start_of_the_implementation(seed):
    rng = Random(seed)
    for _ in range(15):
        a = random_machine(rng, rng.randint(1, 2))
        resets = {(state, (1, 1)): (a.start, (0, 0)) for state, _ in a.table}
        a = replace(a, table=a.table | resets)
        b = variant(rng, a, rng.choice(["shuffled", "renamed", "wider"]))
        b = mutated(rng, b) if rng.random() < 0.5 else b
        a, b = (replace(side, start=(None,) * len(side.names)) for side in (a, b))
        try:
            verdict = kc.equivalent(a.blif(), b.blif())
        except kc.BudgetExceeded as error:
            assert "have no partner" in str(error)
            continue
        if verdict:
            assert shows_what_is_known(a, b)
        elif verdict.outcome == "different":
            check_trace(a, b, verdict.trace, rng)


def test_a_misleading_name_is_dropped_though_an_alias_joins_the_same_registers():
    """On the first side q holds what r does on the second, and the second has a q of its own."""
    ports = ".inputs clk a\n.outputs y z\n"
    first = f"{ports}.latch a q re clk 0\n.names q y\n1 1\n.latch n p re clk 0\n.names p z\n1 1\n"
    second = f"{ports}.latch n q re clk 0\n.names q z\n1 1\n.latch a r re clk 0\n.names r y\n1 1\n"
    sides = [kc.parse(f"{text}.names a n\n0 1\n", "blif") for text in (first, second)]
    assert kc.equivalent(*sides) and kc.equivalent(*reversed(sides))
