"""The native sweeper, against truth tables that Python's integers hold."""

import signal
from functools import reduce
from random import Random

import pytest

from kc.errors import BudgetExceeded
from kc.native._core import Budget, Cubes, Graph, Sweeper, SweepMode, are_two_level, tabulate


def tables(graph, roots):
    points = 1 << graph.inputs
    ones = (1 << points) - 1
    values = [0, *(ones // ((1 << (1 << k)) + 1) << (1 << k) for k in range(graph.inputs))]

    def value(edge):
        return values[edge >> 1] ^ ones * (edge & 1)

    for a, b in graph.gates():
        values.append(value(a) & value(b))
    return list(map(value, roots))


def twins(rng, inputs, gates):
    """A graph, and pairs of its edges that are built differently. Some differ, mostly at very few points."""
    graph = Graph(inputs)
    pairs = [(graph.input(k),) * 2 for k in range(inputs)]
    for _ in range(gates):
        signs = [rng.getrandbits(1) for _ in range(3)]
        picked = rng.choices(pairs[-2 * inputs :], k=3)
        (a, x), (b, y), (c, z) = ((p ^ sign, q ^ sign) for (p, q), sign in zip(picked, signs, strict=True))
        both, either, differ = graph.conjoin, graph.disjoin, graph.differ
        ours, theirs = rng.choice(
            [
                (differ(differ(a, b), c), differ(x, differ(y, z))),
                (both(a, either(b, c)), either(both(x, y), both(x, z))),
                (graph.choose(a, b, c), differ(z, both(x, differ(y, z)))),
                (graph.choose(differ(a, b), c, a), either(both(x, y), both(z, either(x, y)))),
            ]
        )
        if rng.random() < 1 / gates:
            theirs = differ(
                theirs, graph.all_of([graph.input(k) ^ rng.getrandbits(1) for k in range(inputs)])
            )
        pairs.append((ours, theirs))
    return graph, pairs[-8:]


def miters(rng, inputs, gates):
    graph, pairs = twins(rng, inputs, gates)
    return graph, [graph.differ(*pair) for pair in pairs]


def finish(graph, roots, goal, threads=1):
    sweeper, steps, spent = Sweeper(graph, roots, goal), 100, []
    while any(sweeper.roots) and not (goal == SweepMode.FIRST_WITNESS and sweeper.witnesses):
        spent.append(sweeper.advance(steps, threads, Budget()))
        steps *= 4
    return sweeper.witnesses, spent


def factoring(bits):
    """Whether a large prime is a product of two numbers of so many bits: far too hard to finish."""
    graph, total = Graph(2 * bits), [0] * 2 * bits
    for i in range(bits):
        carry = 0
        for j in range(bits):
            a, b = total[i + j], graph.conjoin(graph.input(i), graph.input(bits + j))
            half = graph.differ(a, b)
            total[i + j], carry = graph.differ(half, carry), graph.choose(half, carry, a)
        total[i + bits] = carry
    return graph, [graph.all_of([edge ^ (k >= 127) for k, edge in enumerate(total)])]


def test_each_root_is_proved_or_has_a_witness():
    rng = Random(1)
    for _ in range(150):
        graph, roots = miters(rng, rng.randint(1, 16), rng.randint(1, 120))
        truth = tables(graph, roots)
        witnesses, _ = finish(graph, roots, SweepMode.ALL_WITNESSES)
        found = sorted(index for indices, _ in witnesses for index in indices)
        assert found == [index for index, table in enumerate(truth) if table]
        for indices, values in witnesses:
            point = sum(value << k for k, value in enumerate(values))
            assert all(truth[index] >> point & 1 for index in indices)
        assert len(finish(graph, roots, SweepMode.FIRST_WITNESS)[0]) == any(truth)


def test_merging_keeps_functions_and_joins_equal_ones():
    rng = Random(2)
    for _ in range(100):
        graph, pairs = twins(rng, rng.randint(1, 16), rng.randint(1, 120))
        roots = [edge for pair in pairs for edge in pair]
        sweeper, truth = Sweeper(graph, roots, SweepMode.MERGING), tables(graph, roots)
        for steps in 1, 1 << 40:
            sweeper.advance(steps, 1, Budget())
            assert tables(sweeper.graph, sweeper.roots) == truth
        assert len(set(sweeper.roots)) == len(set(truth))


def lookup_tables(rng, inputs, count):
    """A mapped netlist. Each table is the sum of the minterms of some small formula, or of random ones."""
    graph = Graph(inputs)
    edges = [graph.input(k) for k in range(inputs)]
    for _ in range(count):
        leaves = rng.sample(edges, rng.randint(3, 6))
        formula, pairs = twins(rng, len(leaves), rng.randint(1, 4))
        [table] = tables(formula, [pairs[-1][0]]) if rng.random() < 0.7 else [rng.getrandbits(64)]
        ones = [point for point in range(1 << len(leaves)) if table >> point & 1]
        minterms = [[leaf ^ (~point >> k & 1) for k, leaf in enumerate(leaves)] for point in ones]
        edges.append(graph.any_of(list(map(graph.all_of, minterms))))
    return graph, edges[-4:]


def test_lookup_tables_keep_their_functions():
    rng = Random(4)
    for _ in range(100):
        graph, roots = lookup_tables(rng, rng.randint(6, 12), rng.randint(1, 20))
        sweeper = Sweeper(graph, roots, SweepMode.MERGING)
        sweeper.advance(1, 1, Budget())
        assert tables(sweeper.graph, sweeper.roots) == tables(graph, roots)


def test_parity_as_minterms_becomes_xors():
    graph = Graph(6)
    odd = [point for point in range(64) if point.bit_count() % 2]
    root = graph.any_of([graph.all_of([graph.input(k) ^ (~p >> k & 1) for k in range(6)]) for p in odd])
    sweeper = Sweeper(graph, [root], SweepMode.MERGING)
    sweeper.advance(1, 1, Budget())
    assert len(sweeper.graph) == 5 * 3


@pytest.mark.parametrize("width", [15, 80])  # a window that is simulated, and one that needs a diagram
def test_shuffled_parities_are_merged_unless_one_point_differs(width):
    """The solver needs far more steps for either, and the terms hide that point from random simulation."""
    rng = Random(5)
    for _ in range(10):
        graph = Graph(4 * width)
        terms = [graph.all_of([graph.input(4 * k + at) for at in range(4)]) for k in range(width)]
        first, second, third = (reduce(graph.differ, rng.sample(terms, width)) for _ in range(3))
        needle = graph.all_of([term ^ (rng.random() < 0.2) for term in terms])
        sweeper = Sweeper(graph, [first, second, graph.differ(third, needle)], SweepMode.MERGING)
        sweeper.advance(50_000, 1, Budget())
        assert sweeper.roots[0] == sweeper.roots[1] != sweeper.roots[2]


def test_threads_change_neither_witnesses_nor_steps():
    rng = Random(3)
    for _ in range(4):
        graph, roots = miters(rng, 40, 400)
        runs = [finish(graph, roots, SweepMode.ALL_WITNESSES, threads) for threads in (1, 2, 7)]
        assert runs[0] == runs[1] == runs[2]


@pytest.mark.parametrize("threads", [1, 3])
def test_limits_end_a_round(threads):
    for budget, cause in (Budget(seconds=0.05), "time"), (Budget(memory=1), "memory"):
        with pytest.raises(BudgetExceeded, match=cause):
            Sweeper(*factoring(64), SweepMode.FIRST_WITNESS).advance(1 << 60, threads, budget)


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_ends_a_round(threads):
    sweeper = Sweeper(*factoring(64), SweepMode.FIRST_WITNESS)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            sweeper.advance(1 << 60, threads, Budget())
    finally:
        signal.signal(signal.SIGVTALRM, previous)


def test_sums_of_products_are_told_from_deeper_gates():
    graph = Graph(3)
    a, b, c = map(graph.input, range(3))
    product = graph.all_of([a, b ^ 1, c])
    total = graph.any_of([product, graph.conjoin(b, c), a ^ 1])
    roots = [0, a ^ 1, product, total, total ^ 1, graph.conjoin(graph.disjoin(a, b), c)]
    assert are_two_level(graph, roots) == [True, True, True, True, False, False]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_table_gives_the_first_wrong_point(threads):
    graph = Graph(20)
    function = graph.conjoin(graph.input(3), graph.input(19))

    def check(*rows):
        *points, size = tabulate(graph, function, function, Cubes(3, rows), [19, 3, 17], threads, Budget())
        return [point and [k for k, value in enumerate(point) if value] for point in points], size

    assert check("11-", "111") == ([None, None], 1 << 18)
    assert check("110") == ([[3, 17, 19], None], 1 << 17)
    assert check("110", "-11") == ([None, [3, 17]], 3 << 17)


def test_bad_arguments_are_refused():
    for width, inputs, complaint in (29, [0, 1], "too many"), (2, [0], "each variable"), (2, [1, 1], "twice"):
        with pytest.raises(ValueError, match=complaint):
            tabulate(Graph(width), 0, 0, Cubes(2, []), inputs, 1, Budget())
    with pytest.raises(ValueError, match="no such edge"):
        Sweeper(Graph(1), [4], SweepMode.MERGING)
    with pytest.raises(ValueError, match="thread"):
        Sweeper(Graph(1), [2], SweepMode.MERGING).advance(1, 0, Budget())
