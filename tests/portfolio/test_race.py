import logging
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from math import inf

import oracle
import pytest

import kc
from kc import effort
from kc.encode.cone import problem_for
from kc.native._core import Budget, Diagram
from kc.portfolio import Portfolio, preprocess, table
from kc.portfolio.question import Question
from kc.portfolio.race import Route, Share


def question_of(netlist):
    return Question(problem_for(netlist, netlist.functions[0], Budget()))


def as_bytes(structure):
    return bytes(structure.paths(Budget()) if isinstance(structure, Diagram) else structure)


ANY = question_of(kc.parse("a ^ b & c"))


def route(name, needed, before=lambda budget: None, share=1):
    """A route whose result is its name, after that many steps."""

    class Attempt:
        def __init__(self, question, budget):
            self.steps, self.budget = 0, budget

        def advance(self, steps):
            self.steps = min(steps, needed)
            if steps > effort.FIRST_ROUND:
                before(self.budget)
            return name if steps >= needed else None

    return Route(name, Attempt, Share(share, share), Share(share, share))


@pytest.fixture
def pool():
    with ThreadPoolExecutor(3) as threads:
        yield threads


GENERAL_ROUTES = [route.name for route in table.ROUTES if route.name != "truth table"]


def test_a_table_of_points_is_transcribed(caplog):
    rng = random.Random(1)
    values = rng.choices("01-", k=1 << 12)
    netlist = kc.parse(".i 12\n.o 1\n" + "".join(f"{p:012b} {value}\n" for p, value in enumerate(values)))
    with caplog.at_level(logging.INFO, "kc"):
        assert kc.count(netlist) == {"y0": values.count("1")}
        kc.verify(netlist, kc.compile(netlist, effort=0))
    assert caplog.text.count("truth table won") == 2


@pytest.mark.parametrize("name", GENERAL_ROUTES)
def test_a_route_finds_the_same_in_the_same_steps_wherever_it_is_paused(name):
    rng, [chosen] = random.Random(name), table.only(name)
    for _ in range(30):
        question = question_of(oracle.random_case(rng, 9, projected=False).netlist)
        question.decomposed = preprocess.decompose(question, Budget()).advance(1 << 40)
        at_once, in_turns = (chosen.start(question, Budget()) for _ in range(2))
        expected, steps = at_once.advance(1 << 40), 0
        while (found := in_turns.advance(steps)) is None:
            steps += rng.randrange(300)
        assert in_turns.steps == at_once.steps
        assert as_bytes(found) == as_bytes(expected)


def test_the_first_in_order_wins_though_a_later_one_ends_sooner(pool):
    has_ended, second_round = threading.Event(), 2 * effort.FIRST_ROUND
    slow = route("slow", second_round, before=lambda _: has_ended.wait(60))
    fast = route("fast", second_round, before=lambda _: has_ended.set())
    assert Portfolio(ANY, Budget(), pool, [slow, fast]).structure(inf) == "slow"
    assert has_ended.is_set()  # so they ran side by side


def test_shares_decide_the_winner(pool):
    routes = [route("large share", 1 << 30), route("small share", 1 << 28, share=1 / 16)]
    assert {Portfolio(ANY, Budget(), threads, routes).structure(inf) for threads in (None, pool)} == {
        "large share"
    }


def test_a_winner_stops_the_routes_after_it(pool):
    has_begun = threading.Event()

    def endless(budget):
        has_begun.set()
        while True:
            budget.check()

    first = route("first", 2 * effort.FIRST_ROUND, before=lambda _: has_begun.wait(60))
    budget = Budget(seconds=120)
    assert Portfolio(ANY, budget, pool, [first, route("endless", 1 << 60, endless)]).structure(inf) == "first"
    budget.check()


def test_a_race_goes_on_from_where_its_patience_ended():
    portfolio = Portfolio(ANY, Budget(), None, [route("late", 5 * effort.FIRST_ROUND)])
    assert (portfolio.structure(3), portfolio.steps) == (None, 3 * effort.FIRST_ROUND)
    assert portfolio.structure(9) == "late"


def test_covers_do_not_depend_on_the_threads_when_every_route_competes(monkeypatch):
    monkeypatch.setattr(effort, "FIRST_ROUND", 8)
    monkeypatch.setattr(effort, "FIRST_ROUND_PER_GATE", 1)
    late = [route._replace(for_cubes=Share(8, 8)) for route in table.only("top down", "bottom up")]
    monkeypatch.setattr(table, "ROUTES", (*table.ROUTES, *late))
    rng, engines = random.Random(1), set()
    for _ in range(150):
        case = oracle.random_case(rng, 9)
        one, many = (kc.compile(case.netlist, effort=0, jobs=jobs)["y0"] for jobs in (1, 4))
        assert list(one) == list(many)
        assert oracle.table_of_rows(one, len(one.inputs)) == case.must[0]
        engines.add(one.engine)
    assert {"tree", "components"} <= engines


def test_the_logger_says_what_was_tried_and_what_won(caplog):
    with caplog.at_level(logging.INFO, "kc"), pytest.raises(kc.BudgetExceeded):
        kc.compile(kc.parse(f"f = a ^ b; g = {oracle.pigeonhole(14)}"), jobs=1, time_limit=3)
    assert "output f: bdd won (bdd " in caplog.text
    assert "output f: tree won, minimised to 2 cubes" in caplog.text
    [waiting, *_] = [line for line in caplog.messages if line.startswith("output g: no route has finished")]
    assert all(f"{name} " in waiting for name in ("bdd", "primes", "complement", "components"))
