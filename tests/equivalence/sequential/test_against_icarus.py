"""A pair of designs whose traces differ in Icarus Verilog is never called equivalent."""

import subprocess
from random import Random

import pytest

import kc

INPUTS = ["clk", "clk2", "en", "rst", "a", "b"]
OPERATORS = ["&", "|", "^"]
STAGES = 2
STEPS = 600
# A design is one choice for each gene of each stage, and a mutation changes one choice.
GENES = {
    "storage": ["posedge", "negedge", "high", "low"],
    "clock": ["clk", "clk2", "~clk", "clk & en", "clk | en", "divided"],
    "reset": ["none", "synchronous", "asynchronous", "masking"],
    "reset_when": ["rst", "~rst", "rst & a"],
    "reset_to": ["0", "1"],
    "enable": ["1'b1", "en", "~en"],
    "initial": ["0", "1"],
    "inner": OPERATORS,
    "operand": ["a", "b", "~b"],
    "outer": OPERATORS,
}


def register(name, genes):
    storage, reset, value = genes["storage"], genes["reset"], f"1'b{genes['reset_to']}"
    load = "if (e) s <= d;"
    if storage in ("high", "low"):
        body = f"if (r) s <= {value}; else {load}" if reset != "none" else load
        process = f"always @* if ({'' if storage == 'high' else '!'}c) begin {body} end"
    else:
        events = f"{storage} c" + (", posedge r" if reset == "asynchronous" else "")
        process = f"always @({events}) " + (f"if (r) s <= {value}; else " if reset != "none" else "") + load
    # A masking reset has the outputs and next states of an asynchronous one, and still behaves otherwise.
    shown = f"r ? {value} : s" if reset == "masking" else "s"
    head = f"module {name}(input c, r, e, d, output q); reg s = {genes['initial']};"
    return f"{head} {process} assign q = {shown};"


def verilog(stages, rng):
    """The modules in any order, with or without some that are not the design."""
    modules, body = [], ["reg divided = 0; always @(posedge clk2) divided <= ~divided; assign z = divided;"]
    for k, genes in enumerate(stages):
        previous = f"q{k - 1}" if k else "a"
        modules.append(register(f"register{k}", genes))
        modules.append(f"module gate{k}(input p, q, output y); assign y = p {genes['inner']} q;")
        body.append(f"wire d{k}, q{k}; gate{k} g{k}({previous}, {genes['operand']}, d{k});")
        body.append(
            f"register{k} r{k}({genes['clock']}, {genes['reset_when']}, {genes['enable']}, d{k}, q{k});"
        )
        body.append(f"assign y[{k}] = q{k} {genes['outer']} b;")
    ports = f"input {', '.join(INPUTS)}, output [{STAGES - 1}:0] y, output z"
    modules.append(f"module machine({ports}); {' '.join(body)}")
    if rng.random() < 0.5:
        modules.append("module tb; reg x; wire [1:0] y; machine m(x, x, x, x, x, x, y, ); initial x = 0;")
    rng.shuffle(modules)
    return "".join(f"{module} endmodule\n" for module in modules)


def bench(rng):
    """One input changes at a time."""
    steps = "".join(f"#1 {name} = ~{name}; #1 $display(y, z);\n" for name in rng.choices(INPUTS, k=STEPS))
    starts = ", ".join(f"{name} = 0" for name in INPUTS)
    ports = f"{', '.join(INPUTS)}, y, z"
    head = f"module bench; reg {starts}; wire [1:0] y; wire z; machine m({ports});"
    return f"{head} initial begin\n{steps}end endmodule"


@pytest.fixture
def trace(tool, tmp_path):
    tool("yosys")

    def run(design):
        command = [tool("iverilog"), "-s", "bench", "-o", "simulation", "bench.v", design]
        subprocess.run(command, cwd=tmp_path, check=True)
        return subprocess.run(
            [tool("vvp"), "simulation"], cwd=tmp_path, check=True, capture_output=True
        ).stdout

    return run


@pytest.mark.parametrize("seed", range(4))
def test_designs_whose_traces_differ_are_never_equivalent(seed, trace, tmp_path):
    rng, differing = Random(seed), 0
    first, second = tmp_path / "first.v", tmp_path / "second.v"
    (tmp_path / "bench.v").write_text(bench(rng))
    for _ in range(3):
        stages = [{gene: rng.choice(choices) for gene, choices in GENES.items()} for _ in range(STAGES)]
        first.write_text(verilog(stages, rng))
        design, expected = kc.read(first), trace(first)
        second.write_text(verilog(stages, rng))
        assert kc.equivalent(design, second)
        for gene, choices in GENES.items():
            mutant = [dict(genes) for genes in stages]
            genes = rng.choice(mutant)
            genes[gene] = rng.choice([choice for choice in choices if choice != genes[gene]])
            second.write_text(verilog(mutant, rng))
            if trace(second) != expected:
                differing += 1
                assert not kc.equivalent(design, second), (gene, first.read_text(), second.read_text())
    assert differing >= 15
