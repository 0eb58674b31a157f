"""Prints the count of a CNF in the competition's format, by Ganak or by TiDiDi: count_with.py PEER FILE"""

import sys
from fractions import Fraction
from pathlib import Path


def by_tididi(path: str) -> float | Fraction:
    import tididi_cnf

    return tididi_cnf.count_file(path).count


def by_ganak(path: str) -> float:
    """pyganak reads no files."""
    import pyganak

    variables, shown, weights, literals = 0, [], {}, []
    for line in Path(path).read_text().split("\n%")[0].splitlines():
        if line.startswith("p"):
            variables = int(line.split()[2])
        elif line.startswith("c p show"):
            shown += map(int, line.split()[3:-1])
        elif line.startswith("c p weight"):
            literal, weight = line.split()[3:5]
            weights[int(literal)] = float(Fraction(weight))
        elif not line.startswith("c"):
            literals += map(int, line.split())

    counter = pyganak.WeightedCounter() if weights else pyganak.Counter()
    counter.new_vars(variables)
    start = 0
    for end in (place for place, literal in enumerate(literals) if literal == 0):
        counter.add_clause(literals[start:end])
        start = end + 1
    if shown:
        counter.set_sampling_set(shown)
    for literal, weight in weights.items():
        counter.set_lit_weight(literal, weight)
        counter.set_lit_weight(-literal, weights.get(-literal, 1 - weight))
    return counter.count()


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print({"Ganak": by_ganak, "TiDiDi": by_tididi}[sys.argv[1]](sys.argv[2]))
