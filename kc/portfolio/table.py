"""The routes. A new one is a module beside this, and a line here.

The shares follow how often each route wins on public circuits and CNFs, and what its steps cost: those of a
large BDD take several times as long as the others. The route with the largest share leads, and the order of
the others settles a tie.

Where cubes are wanted, the two counters come in late, since their covers are not the smallest.
"""

from kc.effort import COUNTER_DELAY, HEAD_START
from kc.logic.problem import Problem
from kc.portfolio import bdd, bottom_up, factored, primes, top_down
from kc.portfolio.race import Route, Share

NONE = Share(0, 0)
PRIMES = Share(1 / 8, 1 / 8, head_start=HEAD_START)
COUNTING_PRIMES = Share(1 / 16, 0, head_start=HEAD_START)
BOTTOM_UP = Share(1 / 4, 1 / 2, with_hidden=4)

# Each has its share for cubes and then that for counts, as Share(on a circuit, on a CNF).
ROUTES = (
    Route("truth table", bdd.start_from_table, Share(1, 0), Share(1, 0), bdd.may_be_a_table),
    Route("bdd", bdd.start, Share(1, 1 / 4), Share(1, 1 / 16)),
    Route("reversed bdd", bdd.start_reversed, Share(1 / 3, 1 / 12), Share(1 / 8, 1 / 64)),
    Route("unsifted bdd", bdd.start_unsifted, NONE, Share(3 / 4, 1 / 64)),
    Route("primes", primes.Primes, PRIMES, COUNTING_PRIMES),
    Route("complement", primes.of_complement, PRIMES, COUNTING_PRIMES, primes.has_complement),
    Route("components", factored.components, Share(1 / 4, 4), Share(1 / 16, 1 / 16)),
    Route("top down", top_down.TopDown, Share(0, 8, delay=COUNTER_DELAY), Share(1, 4), is_bounded=True),
    Route("bottom up", bottom_up.start, BOTTOM_UP, BOTTOM_UP, bottom_up.is_decomposed),
)
AS_READ = Route("as read", factored.AsRead, Share(1, 1), Share(1, 1))


def routes_for(problem: Problem) -> tuple[Route, ...]:
    return ROUTES if problem.form is None else (AS_READ,)


def only(*names: str) -> tuple[Route, ...]:
    return tuple(route for route in ROUTES if route.name in names)
