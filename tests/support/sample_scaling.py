"""Made-up measurements with a known growth, so that no test depends on a clock."""

import numpy as np

from cactus_median.harness.campaigns.scaling import sum_up
from cactus_median.harness.scaling.verdict import judge
from cactus_median.reports.experiment import Experiment
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import Measurements, Series
from cactus_median.reports.records import Hardware, RunRecord, ScalingRecord

SIZES = [2**power for power in range(3, 15)]


def counted(cost, sizes=SIZES):
    return Series(list(sizes), [[float(cost(n))] for n in sizes])


def timed(cost, sizes=SIZES, *, noise=0.03, seed=0):
    rng = np.random.default_rng(seed)
    return Series(list(sizes), [(cost(n) * rng.lognormal(0, noise, 5)).tolist() for n in sizes])


def measured(seconds, *, sizes=SIZES, cpu=None, machine=1.0, seed=0, hotspot_name="", **counts):
    """``machine`` slows the solver and the reference alike; ``counts`` are lines, instructions and so on."""
    return Measurements(
        time=timed(lambda n: machine * seconds(n), sizes, seed=seed),
        cpu=timed(lambda n: machine * (cpu or seconds)(n), sizes, seed=seed),
        reference=timed(lambda n: machine * (1e-4 + 1e-7 * n), sizes, seed=seed + 1000),
        hotspot_name=hotspot_name,
        **{name: counted(cost, sizes) for name, cost in counts.items()},
    )


def interpreted(lines, **options):
    """A Python solver whose time is that of its lines."""
    return measured(lambda n: 1e-5 + 5e-8 * lines(n), lines=lines, **options)


def record(expect=None, **shapes):
    made = ScalingRecord("scaling", batches=1, complete=True)
    for name, measurements in shapes.items():
        made.details.shapes[name] = judge(measurements)
        made.cases += len(measurements.time)
    sum_up(made, expect)
    return made


def experiment(*records, solver="my.py:median", **settings):
    run = RunRecord([each.campaign for each in records], solver, "", settings, {}, Hardware(), "")
    return Experiment({solver: SolverResult(None, run, {each.campaign: each for each in records})})
