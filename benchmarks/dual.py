"""What each part of the paper's method gains: cubes and time of the dual engine on twolevel and netlists.

Files are read beforehand, and the cubes are tallied and dropped. Ratios are geometric means against the
first variant, over the files that both finish.
"""

import time
from statistics import geometric_mean

from harness import best_peers, heads, parser_for, row

import kc
from kc.compilation.run import Compilation
from kc.logic.options import Options
from kc.native._core import Budget
from kc.runtime.workers import Workers

VARIANTS = {
    "dual shrinking, Tseitin encoding (the default)": {},
    "Plaisted-Greenbaum encoding": {"encoding": "pg"},
    "no shrinking": {"shrink": "none"},
    "shrinking to primes": {"shrink": "prime"},
    "syntactic entailment": {"entailment": "syntactic"},
    "entailment by propagation": {"entailment": "propagation"},
    "entailment by SAT": {"entailment": "sat"},
    "entailment by SAT, no shrinking": {"entailment": "sat", "shrink": "none"},
    "overlapping": {"overlap": True},
    "overlapping, shrinking to primes": {"overlap": True, "shrink": "prime"},
}


def measure(netlist: kc.Netlist, options: Options, seconds: float) -> tuple[int, float] | None:
    start = time.perf_counter()
    try:
        batches = Compilation(netlist, options, Workers(Budget(seconds), 1)).batches()
        return max(1, sum(len(cubes) for _, cubes in batches)), time.perf_counter() - start
    except kc.BudgetExceeded:
        return None


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=3)
    arguments = parser.parse_args()
    netlists = [kc.read(path) for path in best_peers(arguments.corpus, "twolevel", "netlists")]
    heads("variant", f"finished of {len(netlists)}", "cubes", "time")
    baseline = None
    for name, flags in VARIANTS.items():
        results = [
            measure(netlist, Options(engine="dual", effort=0, **flags), arguments.seconds)
            for netlist in netlists
        ]
        baseline = baseline or results
        pairs = [(ours, base) for ours, base in zip(results, baseline, strict=True) if ours and base]
        ratios = (geometric_mean(ours[k] / base[k] for ours, base in pairs) for k in (0, 1))
        row(name, sum(map(bool, results)), *ratios)


if __name__ == "__main__":
    main()
