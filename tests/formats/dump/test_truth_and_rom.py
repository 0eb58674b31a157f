"""Files in which each point has its place."""

import random

import oracle
import pytest

import kc
from kc import formats


@pytest.mark.parametrize(("flags", "spelling"), [("-xf", "{:032b}"), ("-f", "{:08X}")])
def test_a_truth_file_is_read_as_abc_reads_it(run, tmp_path, flags, spelling):
    rng = random.Random(flags)
    (tmp_path / "f.truth").write_text("".join(spelling.format(rng.getrandbits(32)) + "\n" for _ in range(3)))
    run("abc", "-q", f"read_truth {flags} f.truth; write_blif f.blif")
    ours, theirs = kc.read(tmp_path / "f.truth"), kc.read(tmp_path / "f.blif")
    assert (ours.inputs, ours.outputs) == (theirs.inputs, theirs.outputs)
    assert oracle.tables_of(ours) == oracle.tables_of(theirs)


def test_digits_of_0_and_1_are_binary_unless_told_otherwise():
    assert oracle.tables_of(kc.parse("0010", "truth")) == [(0b10, 0b10)]
    for netlist in kc.parse("0x0010", "truth"), kc.parse("0010", "truth", inputs=4):
        assert oracle.tables_of(netlist) == [(0x10, 0x10)]


def words_of(netlist):
    """By address, with None for a don't-care."""
    width, tables = len(netlist.inputs), oracle.tables_of(netlist)
    points = [int(f"{address:0{width}b}"[::-1], 2) for address in range(1 << width)]
    must, may = (
        [int("".join(str(table[k] >> p & 1) for table in tables), 2) for p in points] for k in (0, 1)
    )
    return [word if word == loose else None for word, loose in zip(must, may, strict=True)]


@pytest.mark.parametrize(
    ("file", "data"),
    [
        ("raw.bin", b"\xff\xfe\xfe\x00\x00\x41"),
        ("raw.rom", b"\xff\xfe\xfe\x00\x00\x41"),
        ("intel", ":03000000FFFEFE02\n:020000040000FA\n:0100050041B9\n:00000001FF\n"),
        ("logisim", "v2.0 raw\nff 2*fe 0\n0 41\n"),
        ("addressed.rom", "v3.0 hex words addressed\n0: ff fe fe\n5: 41\n"),
        ("verilog.mem", "FF // first\n/* two\nmore */ f_e 0xfe @5 41"),
        ("binary.mem", "11111111 11111110 11111110 @5 01000001"),
    ],
)
def test_dumps_of_one_rom(file, data):
    netlist = formats.parse(data, file=file)
    assert (netlist.inputs, netlist.outputs[0]) == (("a[2]", "a[1]", "a[0]"), "d[7]")
    assert words_of(netlist) == [0xFF, 0xFE, 0xFE, 0, 0, 0x41, 0, 0]
    assert "leaves out" in netlist.notes[-1]


def test_missing_words_are_free_on_request():
    assert words_of(kc.parse("@1 a", "rom", inputs=2, missing="dont-care")) == [None, 10, None, None]


def test_text_can_be_raw_bytes_too():
    assert words_of(kc.parse("HI", "bin")) == [*b"HI"]


@pytest.mark.parametrize(
    ("format", "text", "line", "words"),
    [
        ("truth", "0110\n011", 2, "no power of two"),
        ("truth", "0110\n\n01", 3, "that on line 1 has 4"),
        ("truth", "01g0", 1, "cannot hold g"),
        ("truth", "# nothing", 1, "no table"),
        ("rom", ":0100000041BF\n:00000001FF", 1, "checksum"),
        ("rom", ":0200000041BD\n:00000001FF", 1, "announces 2 bytes"),
        ("rom", ":0100000041BE\n", 1, "cut short"),
        ("rom", ":020000040800F2\n:0100000041BE\n:00000001FF", 2, "28 bits of address are over the limit"),
        ("rom", "12 34\n@1 56", 2, "address 0x1 is filled twice, here and on line 1"),
        ("rom", "12\nHI", 2, "--from bin"),
        ("rom", "v2.0 raw\n999999999999*1", 2, "over the limit"),
        ("rom", "v2.0 raw\n", 1, "no word"),
    ],
)
def test_refusal(refused, format, text, line, words):
    refused(format, text, line, words)


# With a run of equal lines, which listings shorten, and characters that look like comments.
BYTES = bytes(range(0x20, 0x30)) + b"\xff" * 64 + b"// ab cd |/*" + bytes(range(0xA0, 0xB3))


@pytest.mark.parametrize(
    "flags", ["-Ax -tx1", "-Ad -tx1", "-tx1", "-Ax -tx1z", "-Ax -tx1 -v -w4", "-An -tx1 -v"]
)
def test_a_listing_by_od_is_its_file(run, tmp_path, flags):
    (tmp_path / "rom.bin").write_bytes(BYTES)
    listing = run("od", *flags.split(), "rom.bin")
    assert words_of(kc.parse(listing, "rom"))[: len(BYTES)] == list(BYTES)


@pytest.mark.parametrize(
    "text",
    [
        "00000000: 2341 2f2f 0102 0304  #A//....\n00000008: ff                   .\n",
        "00000000  23 41 2f 2f 01 02 03 04  |#A//....|\n00000008  ff  |.|\n00000009\n",
        "00 23 41 2f\n03 2f 01 02\n06 03 04 ff\n",
    ],
)
def test_other_listings(text):
    netlist = formats.parse(text, file="listing.hex")
    assert words_of(netlist)[:9] == [0x23, 0x41, 0x2F, 0x2F, 1, 2, 3, 4, 0xFF]


@pytest.mark.parametrize("flags", ["-b", "-Ad -tu1"])
def test_kc_asks_for_the_base_of_words_that_are_not_hexadecimal(run, tmp_path, flags):
    (tmp_path / "rom.bin").write_bytes(BYTES)
    listing, base = run("od", *flags.split(), "rom.bin"), 8 if flags == "-b" else 10
    with pytest.raises(kc.InputError, match=f"give --base 16 or --base {base}"):
        kc.parse(listing, "rom")
    assert words_of(kc.parse(listing, "rom", base=base))[: len(BYTES)] == list(BYTES)


def test_offsets_that_count_something_else_are_refused(run, refused, tmp_path):
    (tmp_path / "rom.bin").write_bytes(BYTES)
    refused("rom", run("od", "-x", "rom.bin"), 1, "do not count its words")
    refused("rom", "00 3f\n01 06", 1, "could begin with an address or with a word")


@pytest.mark.parametrize(
    ("format", "text", "note"),
    [
        ("rom", "10 25", "in hexadecimal; for decimal, give --base 10"),
        ("rom", "10 11", "in binary; for hexadecimal, give --base 16"),
        ("rom", ":0100000041BE\n:00000001FF\n:0100010041BD", "from line 3 on, is ignored"),
        ("truth", "0001", "for hexadecimal, give --base 16"),
        ("truth", "0110 1001", "each word on line 1 is taken for an output"),
    ],
)
def test_a_guess_has_a_note(format, text, note):
    assert note in " ".join(kc.parse(text, format).notes)
    assert oracle.tables_of(kc.parse("0010", "truth", base=16)) == [(0x10, 0x10)]


def test_a_stray_byte_does_not_make_raw_bytes_of_a_listing():
    with pytest.raises(kc.InputError, match=r"rom\.hex:2: expected a hexadecimal word"):
        formats.parse(b"12 34 56\n78 9a\0 bc\n", file="rom.hex")
