from pathlib import Path

import pytest

NEGATIVE = "c p weight 1 -2 0\nc p weight -1 1 0"


@pytest.mark.parametrize(
    ("lines", "kind", "result", "note"),
    [
        ("", "mc", "int 3", ""),
        ("c t wmc", "wmc", "frac 3/1", ""),
        ("c t pmc", "pmc", "int 3", ""),
        ("c t pwmc\nc p show 1 0", "pwmc", "frac 2/1", ""),
        ("c t mc\nc p show 1 0", "pmc", "int 2", "asks for the type mc, but"),
        (f"c t mc\n{NEGATIVE}", "mc", "int 3", "its weights are ignored"),
        (NEGATIVE, "wmc", "frac -3/1", ""),
    ],
)
def test_the_result_lines_have_the_type_that_the_file_asks_for(kc, lines, kind, result, note):
    Path("typed.cnf").write_text(f"p cnf 2 1\n{lines}\n1 2 0\n")
    run = kc("count typed.cnf --format mcc")
    status, declared, estimate, exact = run.out.splitlines()
    assert (status, declared, exact) == ("s SATISFIABLE", f"c s type {kind}", f"c s exact arb {result}")
    assert estimate.startswith("c s neglog10-estimate 0.47" if "-" in result else "c s log10-estimate 0.")
    assert note in run.err


def test_a_hard_count_has_proper_bounds_at_a_limit_and_goes_on_from_them(kc):
    first, second = (kc("count endless.cnf --time-limit 3 --json --checkpoint work").entry for _ in range(2))
    assert int(first["models_at_least"]) <= int(second["models_at_least"])
    assert int(second["models_at_least"]) < int(second["models_at_most"]) <= int(first["models_at_most"])


@pytest.mark.parametrize("command", ["compile", "count", "info", "sample"])
def test_verbose_says_what_won(kc, command):
    assert "s: output f: bdd won (bdd " in kc(f"{command} parity16.expr --verbose --json").err
    assert "won" not in kc(f"{command} parity16.expr --json").err
