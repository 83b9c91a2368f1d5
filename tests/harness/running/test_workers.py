"""The same run on any executor, and after any kill, gives the same records."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import psutil
import pytest
from running import (
    command,
    command_here,
    is_running,
    outcome,
    read,
    start,
    wait_for_batches,
    wait_until,
    write_solver,
)

# Wrong on about one case in 80, and slow enough to be killed midway.
BODY = """
    time.sleep(0.002)
    assert os.environ["PYTHONHASHSEED"] != "6640"
    medians = right(graph)
    return medians[:1] if len(medians) == 4 and graph.n % 3 == 0 else medians"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The arguments of a run that ends at its failure budget, and what one job records for it."""
    folder = tmp_path_factory.mktemp("reference")
    arguments = [
        "run",
        "correctness",
        "--solver",
        write_solver(folder, BODY),
        "--max-failures",
        25,
        "--max-n",
        20,
    ]
    assert command(*arguments, "--jobs", 1, "--out", folder / "out").returncode == 1
    records, failures = expected = outcome(folder / "out")
    assert records["correctness.json"]["batches"] > 14
    assert (records["correctness.json"]["failures"], len(failures)) == (25, 1)
    return arguments, expected


def test_kills_interrupts_and_lost_workers_change_nothing(run, tmp_path):
    arguments, expected = run
    arguments = [*arguments, "--jobs", 2, "--out", tmp_path]

    killed = start(*arguments)
    wait_for_batches(tmp_path, 1)
    family = psutil.Process(killed.pid).children(recursive=True)
    killed.kill()
    killed.communicate()
    wait_until(lambda: not any(map(is_running, family)))

    interrupted = start(*arguments, "--resume", start_new_session=True)
    wait_for_batches(tmp_path, read(tmp_path / "records" / "correctness.json")["batches"] + 1)
    os.killpg(interrupted.pid, signal.SIGINT)
    _, errors = interrupted.communicate()
    assert (interrupted.returncode, "Traceback" in errors) == (130, False)
    assert not read(tmp_path / "summary.json")["complete"]
    assert "Not finished: correctness" in (tmp_path / "report.md").read_text()

    resumed = start("run", "--resume", "--jobs", 2, "--out", tmp_path)

    def workers():
        with suppress(psutil.Error):  # a child may be ending
            return [
                child
                for child in psutil.Process(resumed.pid).children()
                if "running.processes" in str(child.cmdline())
            ]

    wait_until(lambda: len(workers() or ()) == 2)
    workers()[0].kill()
    _, errors = resumed.communicate()
    assert (resumed.returncode, "a worker was lost" in errors) == (1, True), errors
    assert outcome(tmp_path) == expected


class Cluster(ExitStack):
    """Dask processes on loopback. One started ``without_package`` cannot import cactus-median."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.file = folder / "cluster", folder / "scheduler.json"
        (self.folder / "hidden").mkdir(parents=True)
        (self.folder / "hidden" / "cactus_median.py").write_text("raise ImportError('No such module')")

    def start(self, *words, without_package=False, **environment):
        words = [*words, "--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", self.file]
        words += ["--dashboard-address", "127.0.0.1:0"]
        if without_package:
            environment["PYTHONPATH"] = str(self.folder / "hidden")
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *words],
            cwd=self.folder,
            stderr=subprocess.DEVNULL,
            env=os.environ | environment,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def scheduler(self, **options):
        process = self.start("scheduler", "--port", "0", **options)
        wait_until(lambda: self.file.exists() and self.file.read_text().rstrip().endswith("}"))
        self.address = read(self.file)["address"]
        return process

    def worker(self, **options):
        return psutil.Process(self.start("worker", "--nthreads", "1", "--no-nanny", **options).pid)


def test_a_cluster_that_loses_a_worker_changes_nothing(run, tmp_path):
    arguments, expected = run
    with Cluster(tmp_path) as cluster:
        cluster.scheduler()
        # Dask's nanny sets a hash seed of its own, which must not reach the solver.
        workers = [cluster.worker(PYTHONHASHSEED="6640") for _ in range(2)]
        running = start(*arguments, "--scheduler", cluster.address, "--out", tmp_path / "out")
        wait_for_batches(tmp_path / "out", 1)
        busy = next(worker for worker in workers if worker.children())
        busy.kill()
        _, errors = running.communicate()
        assert running.returncode == 1, errors
        assert outcome(tmp_path / "out") == expected
        assert not any(worker.children() for worker in workers if worker is not busy)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("terminated", "lost the scheduler"),
        ("bare worker", "a worker of the cluster cannot import cactus-median"),
        ("bare scheduler", "the scheduler of the cluster cannot import cactus-median"),
    ],
)
def test_a_broken_cluster_ends_the_run_with_its_cause_and_the_run_resumes(tmp_path, fault, cause):
    solver = write_solver(
        tmp_path, f"if os.path.exists({str(tmp_path / 'hang')!r}): time.sleep(9)\nreturn right(graph)"
    )
    arguments = [
        "run",
        "correctness",
        "--solver",
        solver,
        "--max-n",
        5,
        "--cases",
        200,
        "--out",
        tmp_path / "out",
    ]
    (tmp_path / "hang").touch()
    with Cluster(tmp_path) as cluster:
        scheduler = cluster.scheduler(without_package=fault == "bare scheduler")
        worker = fault == "bare scheduler" or cluster.worker(without_package=fault == "bare worker")
        running = start(*arguments, "--scheduler", cluster.address)
        if fault == "terminated":
            wait_until(lambda: (tmp_path / "out" / "run.json").exists() and worker.children())
            scheduler.terminate()
        _, errors = running.communicate(timeout=60)
    assert (running.returncode, cause in errors, "Traceback" in errors) == (2, True, False), errors
    (tmp_path / "hang").unlink()
    assert command_here(*arguments, "--resume", "--jobs", 1) == 0


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    from cactus_median.graphs import GraphError
    from cactus_median.harness.running import cluster

    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(GraphError, match=f"cannot connect to {address}"):
            cluster.DaskPool(address, print)
