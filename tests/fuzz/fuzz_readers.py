"""Fuzz one reader with atheris: python tests/fuzz/fuzz_readers.py READER --seconds N

A reader must return a sound netlist or raise InputError. Anything else stops the run, and the input
that did it is left in build/fuzz. test_mutations.py applies the same check to seeded mutations.
"""

import argparse
import io
import os
import re
import sys
from contextlib import chdir
from functools import partial
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from pkgutil import walk_packages
from unittest.mock import patch

ROOT = Path(__file__).parents[2]
SEEDS = Path(__file__).parent / "seeds"
PROJECT = SEEDS.resolve() / "project"  # the files that a list can name
SUFFIXES = {
    "blif": [".blif"],
    "aiger": [".aag", ".aig"],
    "pla": [".pla"],
    "bench": [".bench"],
    "dimacs": [".cnf"],
    "nnf": [".nnf"],
    "expr": [".expr"],
    "json": [".json"],
    "weights": [".weights"],
    "table": [".csv", ".md"],
    "truth": [".truth"],
    "rom": [".hex", ".rom"],
    "kiss": [".kiss2"],
    "eqn": [".eqn"],
    "library": [".lib", ".genlib"],
    "filelist": [".f"],
}
# A few bytes may ask for millions of ports. That is allowed, but a fuzzer would spend its time on it.
SMALL_LIMITS = {"PORTS": 2000, "FLATTENED_PINS": 20_000, "EXPANDED_BYTES": 100_000}
SMALL_LIMITS |= {"TABLE_INPUTS": 10, "TABLE_CELLS": 100_000, "ROM_BITS": 100_000}


def seeds(reader):
    paths = sorted([*SEEDS.iterdir(), *(ROOT / "circuits").iterdir()])
    return [path for path in paths if path.suffix in SUFFIXES[reader]]


def check(reader, data):
    """Returns whether the data was accepted."""
    from kc import formats
    from kc.errors import InputError

    try:
        if reader == "weights":
            check_weights(data)
        elif reader == "library":
            check_library(data)
        elif reader == "filelist":
            check_list(data)
        else:
            # One input in eight must also find its own way to a reader; Yosys is not under test.
            guessed = len(data) % 8 == 0 and b"module" not in data.replace(b"\0", b"")
            check_netlist(formats.parse(data, None if guessed else reader))
    except InputError as error:
        is_in_another_list = reader == "filelist" and error.line
        assert (is_in_another_list or str(error).startswith("<input>")) and str(error).isprintable()
        return False
    return True


def check_weights(data):
    from kc import formats
    from kc.formats import weights
    from kc.formats.source import Source

    netlist = formats.parse('a & b & c & "3" & "bus #2"', "expr")
    for name, pair in weights.read(Source.of(data, "<input>"), netlist).items():
        assert name in netlist.inputs and min(pair) >= 0


def check_library(data):
    """Each cell is made, and wired into a netlist."""
    from kc.formats.common.network import Network
    from kc.formats.library import cells_in, instances
    from kc.formats.source import Source

    source = Source.of(data, "<input>")
    for make in cells_in(source).values():
        cell, network = make(), Network(source)
        outputs = [pin for pin, function in cell.outputs.items() if not isinstance(function, str)]
        pins = {pin: f"n{k}" for k, pin in enumerate([*cell.inputs, *outputs])}
        for pin in dict.fromkeys(cell.inputs):
            network.add_input(pins[pin], 1)
        network.outputs = [(pins[pin], 1) for pin in outputs]
        instances.add(network, cell, pins, None, 1)
        check_netlist(network.netlist("cell"))


def check_list(data):
    """Up to where Yosys takes over. The list sees no environment, and no file outside the seeds."""
    from kc.formats.source import Source
    from kc.formats.verilog.filelist import Listing

    def only_seeds(exists):
        return lambda path: exists(path) and Path(path).resolve().is_relative_to(PROJECT)

    with (
        chdir(PROJECT),
        patch("os.environ", {"RTL": "rtl"}),
        patch("os.path.isfile", only_seeds(os.path.isfile)),
        patch("os.path.isdir", only_seeds(os.path.isdir)),
    ):
        listing = Listing(Source.of(data, "<input>"))
        text, folders = listing.text(), listing.project().include_folders
    pushed = re.findall(r'^`file_push "(.*)"$', text, re.MULTILINE)
    assert pushed and len(set(pushed)) == len(pushed) == text.split("\n").count("`file_pop")
    assert all((PROJECT / name).read_text() in text for name in pushed)
    assert all((PROJECT / folder).is_dir() for folder in folders)


def check_netlist(netlist):
    """It keeps the conventions, and its names survive a writer."""
    from kc import formats
    from kc.cover import Cover, Dsop
    from kc.native._core import Cubes

    inputs, outputs = netlist.inputs, netlist.outputs
    assert len(set(netlist.variables)) == len(netlist.variables) == netlist.graph.inputs
    assert len(set(outputs)) == len(outputs) and all(inputs + outputs)
    netlist.graph.cone([edge for output in netlist.functions for edge in (output.function, output.dont_care)])
    assert all(latch.state in inputs and latch.next_state in outputs for latch in netlist.latches)
    if 0 < len(inputs) + len(outputs) < 12:
        writer = ("pla", "blif", "aiger", "json", "expr")[len("".join(inputs)) % 5]
        cover, stream = Cover(inputs, (), Cubes(0, [""])), io.BytesIO()
        formats.write(Dsop(netlist.name, inputs, dict.fromkeys(outputs, cover)), stream, writer)
        try:
            again = formats.parse(stream.getvalue(), writer)
        except ValueError as error:
            raise AssertionError(f"cannot read {stream.getvalue()} back") from error
        assert (len(again.inputs), len(again.outputs)) == (len(inputs), len(outputs))


def main():
    import atheris

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("reader", choices=SUFFIXES)
    parser.add_argument("--seconds", type=int, default=600)
    options = parser.parse_args()

    # An editable install wraps each module's loader, and atheris cannot see through that.
    sys.meta_path.insert(0, PathFinder)
    with atheris.instrument_imports(include=["kc"]):
        for module in walk_packages(import_module("kc.formats").__path__, "kc.formats."):
            import_module(module.name)
    from kc.formats import limits, source

    assert atheris in source.load.__code__.co_consts, "the readers are not instrumented"
    vars(limits).update(SMALL_LIMITS)

    corpus = ROOT / "build" / "fuzz" / options.reader
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in seeds(options.reader):
        (corpus / seed.name).write_bytes(seed.read_bytes())
    flags = [f"-max_total_time={options.seconds}", "-max_len=2048", "-timeout=10", "-print_final_stats=1"]
    atheris.Setup(
        [sys.argv[0], str(corpus), f"-artifact_prefix={corpus}-", *flags],
        partial(check, options.reader),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
