from fractions import Fraction

import pytest

from kc import formats
from kc.errors import InputError

NETLIST = formats.parse('a & c & "3" & "-a" & "bus #2"', "expr")
QUARTER = (Fraction(3, 4), Fraction(1, 4))


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "weights").write_text(text)
        return formats.read_weights(tmp_path / "weights", NETLIST)

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# odds\n\na 0.25 # rare\nc\t1/4\n3 25e-2", {"a": QUARTER, "c": QUARTER, "3": QUARTER}),
        ("a 2 5", {"a": (5, 2)}),
        ("a 0.3\n!a 9", {"a": (9, Fraction(3, 10))}),
        ("-3 .75\n-a .25\nbus #2 0.25", {"3": QUARTER, "-a": QUARTER, "bus #2": QUARTER}),
        ("c t wmc\nc p weight 3 7 0\nc p weight -3 0 0", {"3": (0, 7)}),
        (
            '{"a": 0.1, "c": "1/4", "3": 1}',
            {"a": (Fraction(9, 10), Fraction(1, 10)), "c": QUARTER, "3": (0, 1)},
        ),
    ],
)
def test_forms(read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("z 0.5", "no input z"),
        ("a", "expected `NAME"),
        ("a 1 1 1", "expected `NAME"),
        ("a -0.5", "negative"),
        ("a 1.5", "above 1"),
        ("a 1/0", "expected a weight"),
        ("a nan", "expected a weight"),
        ("c half", "expected a weight"),
        ("a 0,5", "expected a weight"),
        ("a 1e999999999", "exponent"),
        ("a 0." + "1" * 5000, "over the limit"),
        ("3 0.25", "already has another weight"),
    ],
    ids=lambda value: value[:20],
)
def test_refusal_names_the_line(read, text, words):
    with pytest.raises(InputError, match=f"weights:2: .*{words}"):
        read(f"3 0.5\n{text}")


@pytest.mark.parametrize(
    "entry", ['"z": 0.5', '"a": true', '"a": [1]', '"a": 1e999999999', '"a": NaN', '"a": 2']
)
def test_json_refusal_names_the_line(read, entry):
    with pytest.raises(InputError, match="weights:3: "):
        read(f'{{\n"c": "0.5",\n{entry}\n}}')


def test_a_file_without_weights_is_refused(read):
    with pytest.raises(InputError, match="no weights"):
        read("")
