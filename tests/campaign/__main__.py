"""Random pairs of Verilog designs, with Icarus Verilog as the judge of kc's verdicts.

    make campaign PAIRS=3000 SEED=1 JOBS=4
    make campaign SEED=1 CAMPAIGN_FLAGS="--only 17"

The second keeps the files of one pair, and prints them. A pair is fixed by its seed, its number and the
version of Yosys. The run fails if a pair is wrong or refused, or if too many are undecided.

A design is composed (pairs.py) of idioms (logic.py, nets.py, registers.py, controllers.py, memories.py).
Its partner is a rewrite (design.py), a netlist (synthesis.py) or a mutant (slips.py). kc compares them
(trial.py), and the judge (judge.py) looks for an objection in simulations (icarus.py).
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from campaign.score import meets_target, table
from campaign.trial import RIGHT, tried

KEPT = Path("build/campaign")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--pairs", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--only", type=int, metavar="NUMBER", help=f"print one pair, and keep it in {KEPT}")
    options = parser.parse_args()
    if options.only is not None:
        return one(options.seed, options.only)
    return many(options.seed, options.pairs, options.jobs)


def one(seed, number):
    folder = KEPT / f"{seed}-{number}"
    folder.mkdir(parents=True, exist_ok=True)
    result = tried(seed, number, folder)
    for path in sorted(folder.glob("[ab].*v")):
        print(f"// {path}\n{path.read_text()}")
    print(result)
    return result.grade == RIGHT


def many(seed, pairs, jobs):
    results = []
    with ProcessPoolExecutor(jobs) as workers:
        for result in workers.map(partial(tried, seed), range(pairs)):
            results.append(result)
            if result.grade != RIGHT:
                print(result, flush=True)
    print(table(results))
    return meets_target(results)


if __name__ == "__main__":
    sys.exit(not main())
