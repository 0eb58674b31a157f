"""From an output of a netlist to a run of the calculus."""

from collections.abc import Iterable, Iterator, Sequence

from kc.calculus.rules import Move, back1, back1_redundant, run
from kc.calculus.shrink import ENTAILMENTS
from kc.calculus.state import State
from kc.calculus.steps import Step, describe
from kc.encode.cone import cut
from kc.errors import InputError, VerificationError
from kc.logic.netlist import Netlist

ENCODINGS = ("tseitin", "pg")


def trace(
    netlist: Netlist,
    output: str,
    *,
    order: Sequence[str] = (),
    overlap: bool = False,
    entailment: str = "none",
    encoding: str = "tseitin",
    check: bool = False,
) -> Iterator[Step]:
    """The steps by which the calculus enumerates `output`, one at a time.

    `order` names the inputs to decide first; `!a` or `-a` decides that a is false. The rest follow in the
    netlist's order, true first. Relevant inputs always precede hidden ones. With `check`, a step that
    breaks an invariant raises VerificationError.
    """
    for kind, name, known in ("entailment test", entailment, ENTAILMENTS), ("encoding", encoding, ENCODINGS):
        if name not in known:
            raise InputError(f"no {kind} is named {name}; choose from {', '.join(known)}")
    start, inputs = initial_state(netlist, output, one_sided=encoding == "pg")
    moves = run(start, _decisions(order, netlist, inputs), entailment, back1_redundant if overlap else back1)
    if check:
        moves = checked(start, moves, output, overlap=overlap)
    return describe(moves, inputs + _gate_names(start.variables - start.inputs, netlist))


def initial_state(netlist: Netlist, output: str, *, one_sided: bool) -> tuple[State, list[str]]:
    """P and N for the cone of `output`, and the names of their inputs. Don't-cares count as 0."""
    if output not in netlist.outputs:
        raise InputError(f"no output is named {output}")
    chosen = netlist.functions[netlist.outputs.index(output)]
    problem, inputs = cut(netlist.graph, chosen, netlist.columns)
    circuit = problem.circuit
    (variables, p), (_, n) = circuit.encode_p(one_sided), circuit.encode_n(one_sided)
    state = State(problem.width, len(inputs), variables, tuple(map(tuple, p)), tuple(map(tuple, n)))
    return state, [netlist.variables[variable] for variable in inputs]


def checked(start: State, moves: Iterable[Move], output: str, *, overlap: bool) -> Iterator[Move]:
    """The same moves, with the invariants checked after each."""
    from kc.calculus.invariants import MOST_INPUTS, violations  # python-sat is slow to import

    if start.inputs > MOST_INPUTS:
        raise InputError(f"invariants are checked on up to {MOST_INPUTS} inputs; {output} has {start.inputs}")

    def check(number: int, move: Move) -> Move:
        if broken := violations(start, move.state, overlap=overlap):
            raise VerificationError(f"step {number}, {move.rule}, breaks {' and '.join(broken)}", output)
        return move

    return (check(number, move) for number, move in enumerate(moves, 1))


def _decisions(order: Sequence[str], netlist: Netlist, inputs: Sequence[str]) -> list[int]:
    """`order` as literals, less the inputs that the output does not depend on."""
    numbers = dict.fromkeys(netlist.variables, 0) | {name: k for k, name in enumerate(inputs, 1)}
    numbers |= {alias: numbers[name] for name, alias in netlist.naming.aliases}
    literals = {sign + name: -number for name, number in numbers.items() for sign in "!-"} | numbers
    for word in order:
        if word not in literals:
            raise InputError(f"the order names {word}, which is not an input")
    return [literals[word] for word in order if literals[word]]


def _gate_names(count: int, netlist: Netlist) -> list[str]:
    """s1, s2 and so on, with as many underscores in front as keep them apart from the inputs."""
    names = [f"s{k}" for k in range(1, count + 1)]
    while not set(names).isdisjoint(netlist.variables):
        names = [f"_{name}" for name in names]
    return names
