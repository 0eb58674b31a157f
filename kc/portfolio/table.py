"""The routes. A new one is a module beside this, and a line here.

The shares follow how often each route wins on public circuits and CNFs. The route with the largest share
leads. The order of the others settles a tie.
"""

from kc.effort import HEAD_START
from kc.portfolio import bdd, components, primes, transcript
from kc.portfolio.route import Route

ROUTES = (
    Route("transcript", transcript.start, on_circuit=1, on_cnf=0),
    Route("bdd", bdd.start, on_circuit=1, on_cnf=1 / 4),
    Route("reversed bdd", bdd.start_reversed, on_circuit=1 / 3, on_cnf=1 / 12),
    Route("primes", primes.start, on_circuit=1 / 8, on_cnf=1 / 8, head_start=HEAD_START),
    Route("complement", primes.start_complement, on_circuit=1 / 8, on_cnf=1 / 8, head_start=HEAD_START),
    Route("components", components.start, on_circuit=1 / 4, on_cnf=4),
)


def only(*names: str) -> tuple[Route, ...]:
    return tuple(route for route in ROUTES if route.name in names)
