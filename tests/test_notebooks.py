from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted(Path(__file__).parent.parent.glob("notebooks/*.ipynb"))


def shown(notebook):
    """By cell. How printed text is split into pieces depends on timing."""
    return [
        ("".join(part.get("text", "") for part in outputs), [part.data for part in outputs if "data" in part])
        for outputs in (cell.outputs for cell in notebook.cells if cell.cell_type == "code")
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_notebook_shows_what_it_computes_and_its_asserts_hold(path):
    stored = nbformat.read(path, as_version=4)
    nbformat.validate(stored)
    assert any("assert " in cell.source for cell in stored.cells if cell.cell_type == "code")
    client = NotebookClient(deepcopy(stored), timeout=300, resources={"metadata": {"path": path.parent}})
    assert shown(client.execute()) == shown(stored), "run `make notebooks`"
