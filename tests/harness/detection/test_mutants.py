"""A small sample of benchmarks/mutants.py."""

import importlib
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def mutants(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    return importlib.import_module("mutants")


@pytest.mark.parametrize(("index", "count"), [(0, 4), (2, 4), (6, 4), (8, 2)])
def test_a_slip_is_shown_under_the_true_input(mutants, index, count):
    entry = mutants.solvers_in(mutants.FOLDER)[index]
    if entry["target"].endswith(".cpp") and not shutil.which("g++"):
        pytest.skip("needs g++")
    found = mutants.trial(mutants.FOLDER, entry, count, seed=0, timeout=0.5)
    assert [each.outcome for each in found] == ["shown"] * count, found
