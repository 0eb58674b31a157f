"""A proved lower bound on the cubes of any cover, disjoint or not, for the BMS and CBS files of the corpus.

Two models lie in a common cube only if every clause has a literal that is true in both. So models of which
no two are like that need a cube each. They are picked greedily, one from each cube of kc's cover.
"""

import random
from functools import reduce
from operator import or_
from statistics import geometric_mean

from harness import best_peers, heads, parser_for, row

import kc
from kc.encode.cone import cut

TRIES = 40


def floor(clauses: list[list[int]], rows: list[str]) -> int:
    rng, width, picked = random.Random(0), len(rows[0]), 0
    holders = dict.fromkeys(range(-width, width + 1), 0)  # for each literal, a bit for each picked model

    def has_partner(model: set[int]) -> bool:
        partners = (1 << picked) - 1
        for true in sorted(([lit for lit in clause if lit in model] for clause in clauses), key=len):
            if not (partners := partners & reduce(or_, (holders[lit] for lit in true))):
                return False
        return True

    def loose(model: set[int]) -> tuple[int, int]:
        """A model in which few variables can flip lies in few cubes, and is least in the way of others."""
        true = [[lit for lit in clause if lit in model] for clause in clauses]
        return -len({lits[0] for lits in true if len(lits) == 1}), sum(map(len, true))

    for cube in sorted(rows, key=lambda cube: cube.count("-")):
        tries = min(TRIES, 2 << cube.count("-"))
        models = [
            {k if (rng.choice("01") if bit == "-" else bit) == "1" else -k for k, bit in enumerate(cube, 1)}
            for _ in range(tries)
        ]
        for model in sorted(models, key=loose):
            if not has_partner(model):
                for lit in model:
                    holders[lit] |= 1 << picked
                picked += 1
                break
    return picked


def main() -> None:
    corpus = parser_for(__doc__).parse_args().corpus
    heads("file", "best peer", "kc", "lower bound")
    ratios = []
    for path, peer in best_peers(corpus, "cnf/BMS", "cnf/CBS").items():
        netlist = kc.read(path)
        problem, _ = cut(netlist.graph, netlist.functions[0], netlist.columns)
        cover = kc.compile(netlist)["f"]
        rows = ["".join(cube[k] for k in problem.support) for cube in cover]
        bound = floor(problem.circuit.encode_p(False)[1], rows)
        row(path.name, peer, len(cover), bound)
        ratios.append((len(cover) / peer, bound / peer))
    row(f"geometric mean of {len(ratios)}", 1, *map(geometric_mean, zip(*ratios, strict=True)))


if __name__ == "__main__":
    main()
