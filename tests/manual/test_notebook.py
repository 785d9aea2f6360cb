"""The manual's notebook runs in a real kernel, and shows what its text says."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "docs" / "start" / "notebook.ipynb"


def outputs_of(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_notebook_goes_from_two_frames_to_p_against_q_and_two_charts(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert outputs_of(notebook) == [], "clear the outputs before you commit"

    # The time allowed is for a first run, which compiles the engine.
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = outputs_of(notebook)
    assert "Within sampling error: True" in "".join(each.get("text", "") for each in outputs)
    assert sum("image/png" in each.get("data", {}) for each in outputs) == 2
