import io
import subprocess
from dataclasses import replace

import oracle
import pytest
from formats.verilog import icarus

from kc import formats
from kc.errors import InputError


@pytest.fixture(scope="session")
def computes():
    """Asserts that a netlist's outputs are these Python functions of its inputs. None is a don't-care."""

    def check(netlist, *functions):
        width = len(netlist.inputs)
        points = [[point >> k & 1 for k in range(width)] for point in range(1 << width)]
        for name, (must, may), function in zip(
            netlist.outputs, oracle.tables_of(netlist), functions, strict=True
        ):
            found = [None if (must ^ may) >> point & 1 else must >> point & 1 for point in range(1 << width)]
            assert found == [
                value if value is None else bool(value) for value in (function(*p) for p in points)
            ], name

    return check


@pytest.fixture(scope="session")
def refused():
    """Asserts that the text is refused at this line, with these words."""

    def check(format, text, line, words):
        with pytest.raises(InputError) as caught:
            formats.parse(text, format, "bad")
        assert (caught.value.file, caught.value.line) == ("bad", line)
        assert words in caught.value.cause

    return check


@pytest.fixture(scope="session")
def written():
    def write(dsop, format, keep_latches=False):
        stream = io.BytesIO()
        formats.write(dsop, stream, format, keep_latches)
        return stream.getvalue()

    return write


@pytest.fixture(scope="session")
def minterms():
    """A Dsop for a small netlist, with a cube for each model over an output's own support."""

    def of(netlist):
        columns, covers = range(len(netlist.inputs)), {}
        for output, (must, _) in zip(netlist.functions, oracle.tables_of(netlist), strict=True):
            _, support, _ = netlist.graph.cone([output.function])
            models = (point for point in range(must.bit_length()) if must >> point & 1)
            rows = {
                "".join(str(point >> k & 1) if k in support else "-" for k in columns) for point in models
            }
            covers[output.name] = sorted(rows)
        return replace(oracle.dsop_of(netlist.inputs, covers), latches=netlist.latches)

    return of


@pytest.fixture
def run(tool, tmp_path):
    """Runs an outside program in the test's folder, and returns what it printed."""

    def call(program, *arguments):
        path = tool("berkeley-abc", "abc") if program == "abc" else tool(program)
        done = subprocess.run([path, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return call


@pytest.fixture
def like_icarus(tool, tmp_path):
    """Asserts that kc gives the ports of module `m` the values that Icarus does, and returns its netlist."""
    for program in "yosys", "iverilog", "vvp":
        tool(program)

    def check(text, controls=(), steps=200, suffix=".v"):
        (path := tmp_path / f"m{suffix}").write_text(text)
        netlist = icarus.read(path)
        assert icarus.differences(path, netlist, icarus.stimulus(netlist, steps, controls)) == {}
        return netlist

    return check
