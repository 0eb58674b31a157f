import json

import oracle
import pytest

COVER = {"format": "kc-cover", "version": 1, "inputs": ["p"], "outputs": []}


def test_a_cover_is_plain_json(written):
    document = json.loads(written(oracle.dsop_of("pq", {"y": ["1-", "01"], "z": []}, disjoint=False), "json"))
    assert document == COVER | {
        "name": "top",
        "inputs": ["p", "q"],
        "outputs": [
            {"name": "y", "disjoint": False, "complete": True, "cubes": ["1-", "01"]},
            {"name": "z", "disjoint": False, "complete": True, "cubes": []},
        ],
    }


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": None}, "not a cover"),
        ({"version": 2}, "only version 1"),
        ({"inputs": [1]}, "list of strings"),
        ({"inputs": ["\ud800"]}, "every name"),
        ({"outputs": [{"cubes": []}]}, "every name"),
        ({"outputs": [{"name": "y"}]}, '"cubes" must be'),
        ({"outputs": [{"name": "y", "cubes": ["10"]}]}, "cube 10 of y"),
        ({"outputs": [{"name": "y", "cubes": ["x"]}]}, "cube x of y"),
    ],
)
def test_wrong_content_is_refused(refused, change, words):
    refused("json", json.dumps(COVER | change), None, words)


def test_broken_json_is_refused(refused):
    refused("json", '{"a": 1,\n]', 2, "broken JSON")
    refused("json", "[" * 200_000, None, "nested too deeply")
    refused("json", "1" * 5000, None, "not a cover")
