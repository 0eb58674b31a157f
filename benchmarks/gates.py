"""Gate recovery: the cubes of each cone's Tseitin CNF, projected onto the inputs, against the circuit's."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

from harness import best_peers, cubes_in, heads, kc_report, parser_for, row, tseitin


def main() -> None:
    paths = best_peers(parser_for(__doc__).parse_args().corpus, "cones")
    heads("cones", "finished both ways", "cubes of the CNF", "at worst")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        cnf = Path(folder, "cone.cnf")
        for path in paths:
            cnf.write_text(tseitin(path))
            clauses, circuit = (
                kc_report(["compile", source, "--effort", "0"], 60)[0] for source in (cnf, path)
            )
            if clauses and circuit:
                ratios.append(max(cubes_in(clauses), 1) / max(cubes_in(circuit), 1))
    row(len(paths), len(ratios), geometric_mean(ratios), max(ratios))


if __name__ == "__main__":
    main()
