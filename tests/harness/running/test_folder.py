import errno
import os
import signal
from contextlib import contextmanager

import pytest
from msgspec.structs import asdict, replace
from running import command_here, outcome, read, write_solver

import cactus_median as cm
from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.running import cluster
from cactus_median.harness.running.folder import create_or_resume, fresh_folder, locked, stored_settings
from cactus_median.harness.running.run_record import describe
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from

SMALL = Settings(("exhaustive",), max_n=5)


def run(folder, settings=SMALL, resume=False):
    return 0 if cm.run(**asdict(settings), out=folder, jobs=1, resume=resume).passed else 1


@contextmanager
def claiming(folder, settings=SMALL, resume=False):
    with locked(folder, ["one"], resume):
        yield create_or_resume(folder, describe(plan(settings, solver_from(settings))), False, print)


def claim(*arguments, **options):
    with claiming(*arguments, **options):
        pass


def test_earlier_results_are_never_overwritten(tmp_path):
    assert run(tmp_path) == 0
    before = outcome(tmp_path)
    with pytest.raises(GraphError, match="holds an earlier run"):
        run(tmp_path)
    assert run(tmp_path, resume=True) == 0
    assert outcome(tmp_path) == before


@pytest.mark.parametrize("name", ["notes.txt", "run.json"])
@pytest.mark.parametrize("resume", [False, True])
def test_another_s_folder_is_left_alone(tmp_path, name, resume):
    (tmp_path / name).write_text("{}")
    with pytest.raises(GraphError):
        claim(tmp_path, resume=resume)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "{}")]


def test_two_runs_cannot_share_a_folder(tmp_path):
    with claiming(tmp_path), pytest.raises(GraphError, match="another run"):
        claim(tmp_path, resume=True)


def test_default_folders_differ(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len({fresh_folder() for _ in range(3)}) == 3


def test_resume_refuses_a_changed_configuration_or_solver(tmp_path):
    settings = replace(SMALL, solver=write_solver(tmp_path, "return [0]"), allow=("floats",), duration=5.0)
    claim(tmp_path / "out", settings)
    assert stored_settings(tmp_path / "out") == settings
    with pytest.raises(GraphError, match="seed was 0 and is now 1"):
        claim(tmp_path / "out", replace(settings, seed=1), resume=True)
    write_solver(tmp_path, "return [1]")
    with pytest.raises(GraphError, match="the solver has changed"):
        claim(tmp_path / "out", settings, resume=True)


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    writes = iter(range(3))

    def fsync(_):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(OSError, match=r"No space.*exhaustive\.json"):
            run(tmp_path / "full")
    assert read(tmp_path / "full" / "records" / "exhaustive.json")["batches"] == 2
    assert run(tmp_path / "full", resume=True) == run(tmp_path / "whole") == 0
    assert outcome(tmp_path / "full") == outcome(tmp_path / "whole")


def test_a_time_budget_ends_each_campaign_and_says_so(tmp_path):
    assert run(tmp_path, Settings(("correctness", "exhaustive"), max_n=6, duration=1e-6)) == 0
    campaigns = read(tmp_path / "summary.json")["campaigns"]
    assert list(campaigns) == ["exhaustive", "correctness"]
    assert campaigns["exhaustive"]["max_n"] == 1
    assert "Stopped at the time budget, after 1 of 6 batches" in (tmp_path / "report.md").read_text()


def test_an_interrupt_in_disguise_is_not_the_solver_s_failure(tmp_path, monkeypatch):
    def interrupted_while_compiling(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        finally:
            raise SystemError("returned a result with an exception set")

    monkeypatch.setattr("cactus_median.harness.solvers.built_in.solve_on", interrupted_while_compiling)
    assert command_here("run", "exhaustive", "--max-n", 5, "--jobs", 1, "--out", tmp_path) == 130
    assert outcome(tmp_path) == ({}, [])


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(cm.RunError, match="another version"):
        cluster._run_if_same_code(None, "another fingerprint")


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [('"case scheme": "', '"case scheme": "0', "other cases"), ('print": "', 'print": "0', "built-in")],
)
def test_a_run_of_another_release_resumes_with_a_note(tmp_path, old, new, note):
    claim(tmp_path)
    (tmp_path / "run.json").write_text((tmp_path / "run.json").read_text().replace(old, new))
    [resumed] = cm.run(out=tmp_path, resume=True, jobs=1).solvers.values()
    assert resumed.complete
    assert note in resumed.campaigns["exhaustive"].notes[0]
