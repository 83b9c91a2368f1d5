from itertools import combinations
from math import log2

import networkx
import numpy as np
import pytest
import sample_results
import sample_scaling as sample
from matplotlib.backends.backend_agg import FigureCanvasAgg
from sample_results import AWKWARD

from cactus_median.generators import SHAPES
from cactus_median.harness.scaling.verdict import judge
from cactus_median.reports.charts import Curve, Panel, line_chart, panel_chart
from cactus_median.reports.contents import gather_report
from cactus_median.reports.experiment import effects
from cactus_median.reports.figures import render
from cactus_median.reports.latex import report_latex
from cactus_median.reports.markdown import report_markdown
from cactus_median.reports.measurements import Measurements, ScreenedInput, Series
from cactus_median.reports.records import ScalingRecord
from cactus_median.reports.scaling import scaling_section
from cactus_median.reports.sketches import sketches
from cactus_median.reports.verdicts import Growth


def section_of(record):
    return scaling_section(sample.experiment(record))


def plot_named(section, name):
    return next(plot for plot in section.plots if plot.name == name)


@pytest.fixture(scope="module")
def section():
    def solver(lines):
        made = sample.interpreted(lines, memory=lambda n: 56 * n)
        made.time = sample.counted(lambda n: 5e-8 * lines(n))
        made.reference = sample.counted(lambda n: 1e-7 * n)
        made.oracle = sample.counted(lambda n: 1e-9 * n**3, sample.SIZES[:5])
        return made

    return section_of(sample.record(chain=solver(lambda n: 20 * n), star=solver(lambda n: n**2)))


def rows(section, name):
    table = next(table for table in section.tables if table.name == name)
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def test_the_verdict_comes_with_its_evidence(section):
    assert section.remarks[0].startswith(
        "Growth is quadratic for my.py:median on star; linear for my.py:median on chain."
    )
    assert "executed lines grows with the exponent 2.00 for my.py:median on star" in section.remarks[0]
    assert [list(row.values())[:5] for row in rows(section, "scaling-verdicts")] == [
        ["chain", "linear", "executed lines", 1, 16384],
        ["star", "quadratic", "executed lines", 2, 16384],
    ]
    assert "not show work inside C calls" in " ".join(section.method)


def test_costs_are_derived_from_the_measurements(section):
    size = {"shape": "chain", "n": 128, "seconds": 128e-6, "peak bytes": 7168, "timings": 1, "spread %": 0}
    assert rows(section, "scaling")[4] == pytest.approx(size | {"ratio to BFS": 10, "lines per vertex": 20})
    ms = 0.128 * (128 / 20) ** 0.5  # the geometric mean of the two inputs
    costs = {"n": 128, "ms": ms, "ns per vertex": 1e6 * ms / 128, "BFS ms": 0.0128, "peak kB": 7.168}
    ratios = {"speed-up": 1e-6 * 128**3 / ms, "ratio to BFS": ms / 0.0128}
    assert rows(section, "scaling-by-n")[4] == pytest.approx(costs | ratios)


def test_each_input_has_a_panel_on_shared_axes_with_its_exponent(section):
    star, chain = plot_named(section, "scaling-time").draw().axes
    assert [axes.get_legend().get_title().get_text() for axes in (chain, star)] == ["chain", "star"]
    assert (chain.get_xlim(), chain.get_ylim()) == (star.get_xlim(), star.get_ylim())
    assert (star.get_xscale(), star.get_yscale()) == ("log", "log")
    assert list(chain.lines[0].get_ydata()) == pytest.approx([1e-6 * n for n in sample.SIZES])
    assert [text.get_text() for text in star.get_legend().get_texts()] == ["2.00", "1.00"]


def test_the_main_figure_sets_a_differing_input_apart_and_has_a_guide_for_each_class(section):
    figure = section.main_plots[0].draw()
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["my.py:median on star", "my.py:median on chain", "BFS (linear)", "slope 1", "slope 2"]
    (n, larger), (seconds, longer) = figure.axes[0].lines[-1].get_data()
    assert longer / seconds == pytest.approx((larger / n) ** 2)


def test_no_text_covers_a_panel_or_other_text():
    curves = [Curve(f"solver {at}", {10: 1.0, 1000: 10.0**at}, exponent=1.5) for at in range(5)]
    figure = panel_chart(
        "seconds", [Panel("preferential, heavy-tailed weights, log-normal lengths", curves)] * 3
    )
    FigureCanvasAgg(figure).draw()
    parts = [*figure.texts, *figure.legends, *figure.axes, *(axes.get_legend() for axes in figure.axes)]
    boxes = [part.get_window_extent() for part in parts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def with_factor(slowdown, noise, seed):
    rng, record = np.random.default_rng(seed), ScalingRecord("scaling")
    for shape in ("random", "chain", "star"):
        series = Series()
        for instance in range(5):  # the machine gets slower from round to round
            series.add(
                64, (1 + instance) * (slowdown if shape == "star" else 1) * rng.lognormal(0, noise), instance
            )
        measured = Measurements(time=series, cpu=series, reference=series)
        record.details.shapes[shape] = judge(measured, factors={"shape": shape})
    [effect] = effects(record.details.shapes)
    return effect


def test_an_effect_of_the_shape_shows_through_a_drift_of_the_machine():
    effect = with_factor(1.5, 0.03, 0)
    assert effect.slowest == "star"
    assert 1.3 < effect.low < 1.5 < effect.high < 1.8


def test_noise_is_seldom_taken_for_an_effect():
    assert sum(with_factor(1, 0.2, seed).low > 1 for seed in range(200)) <= 14


@pytest.mark.parametrize("search", [1, 1.2])
def test_caches_are_named_only_if_the_search_is_steep_too(search):
    solver = sample.measured(lambda n: 1e-6 * n**1.2, lines=lambda n: 15 * n, instructions=lambda n: 900 * n)
    solver.reference = sample.timed(lambda n: 1e-7 * n**search)
    [text, *_] = section_of(sample.record(chain=solver)).remarks
    assert (text.startswith("Growth is linear"), "outgrow the caches" in text) == (True, search > 1)
    assert text.index("breadth-first search") < text.index("executed lines")


def test_a_programs_start_is_given_apart():
    record = sample.record(chain=sample.measured(lambda n: 0.002 + 1e-5 * n))
    record.details.includes_start, record.details.startup = True, [0.002]
    assert "About 2.00 ms of each of its times" in " ".join(section_of(record).remarks)


def test_curves_differ_without_their_colours():
    [axes] = line_chart("time", [Curve(str(index), {1: 1, 2: 2}) for index in range(20)]).axes
    assert len({(line.get_marker(), line.get_linestyle()) for line in axes.lines}) == 20


def noisy(power, noise, seed):
    sizes = [256, 384, 512, 768, 1024]
    made = sample.measured(lambda n: 1e-9 * n**power, sizes=sizes)
    made.time = made.cpu = sample.timed(lambda n: 1e-9 * n**power, sizes, noise=noise, seed=seed)
    return made


def test_inputs_share_a_class_unless_they_differ_beyond_chance():
    alone = [sample.record(only=noisy(3, 0.2, seed)).summary.verdict for seed in range(12)]
    assert set(alone) == {"cubic", "worse than linear"}
    for first in (0, 4, 8):
        inputs = {str(seed): noisy(3, 0.2, seed) for seed in range(first, first + 4)}
        classes = sample.record(**inputs, other=noisy(2, 0.01, 0)).summary.shapes
        assert classes == dict.fromkeys(inputs, "cubic") | {"other": "quadratic"}


def documents(*records, **settings):
    report = gather_report(*sample.experiment(*records, **settings).solvers.values())
    return report_latex(report), report_markdown(report)


def test_a_count_of_cases_comes_with_the_size_of_those_cases():
    paper, _ = documents(sample_results.correctness(largest_n=64), sample_results.edge_cases(largest_n=65536))
    assert r"2,000 random graphs ($n \leq 64$) and 1 edge case ($n \leq 65{,}536$)" in paper


def test_the_oracle_gets_no_credit_for_agreeing_with_itself():
    for text in documents(sample_results.correctness(), solver="oracle (built in)"):
        assert not any(claim in text for claim in ("no wrong answer", "passed every"))


@pytest.mark.parametrize("oracle", ["none", "brute.py:solve"])
def test_our_oracle_is_not_named_where_it_checked_nothing(oracle):
    for text in documents(sample_results.correctness(), sample_results.large(), oracle=oracle):
        assert not any(name in text for name in ("Dijkstra", "Floyd"))


def test_one_graph_of_each_size_gives_no_interval():
    solver = sample.interpreted(lambda n: n)
    solver.time = solver.cpu = solver.reference = sample.counted(lambda n: 1e-6 * n)
    assert "95%" not in documents(sample.record(chain=solver))[1]


def test_every_shape_has_a_sketch_that_is_a_cactus():
    drawn = sketches([*SHAPES, "star, equal values", "unknown"])
    assert [sketch.name for sketch in drawn] == list(SHAPES)
    for sketch in drawn:
        graph = networkx.Graph(sketch.edges)
        blocks = [graph.subgraph(block) for block in networkx.biconnected_components(graph)]
        assert networkx.is_connected(graph)
        assert all(block.size() <= block.order() <= 4 for block in blocks)


def test_the_worst_input_comes_with_its_command_unless_growth_is_linear():
    record = sample.record(star=sample.interpreted(lambda n: n**2))
    record.summary.worst_input, record.summary.worst_command = "star", "cactus-median generate star"
    record.details.probes = [
        ScreenedInput("star, equal values", 16384, 2.0, 12.5),
        ScreenedInput("star", 16384, 0.16, 1),
    ]
    section = section_of(record)
    [(title, command)] = section.commands.items()
    assert (title.endswith("(star)"), command) == (True, "cactus-median generate star")
    assert '"star, equal values" took 12.5 times as long' in section.remarks[-1]
    record.summary.verdict = Growth.LINEAR
    assert section_of(record).commands == {}


def test_a_screened_input_is_also_given_as_it_was_timed_in_full():
    found = "chain, equal values"
    record = sample.record(chain=sample.interpreted(lambda n: n), **{found: sample.interpreted(lambda n: n)})
    record.details.probes = [ScreenedInput(found, 16384, 2.0, 1.95)]
    section = section_of(record)
    ending = (
        "took 1.95 times as long as a random cactus, at n = 16,384, and 1.00 times when it was timed in full."
    )
    assert section.remarks[-1].endswith(ending)
    assert "A search for the worst case adds 1 input" in " ".join(section.method)


def test_an_interval_that_reaches_the_end_of_the_search_is_not_shown():
    record = sample.record(chain=sample.measured(lambda n: 1e-3))
    assert record.details.shapes["chain"].fits["time"].high == 5
    assert not any("5.00" in text for text in documents(record))


def test_a_hotspot_that_decides_is_named_and_drawn():
    program = sample.measured(
        lambda n: 1e-6 * n,
        instructions=lambda n: 900 * n,
        hotspot=lambda n: n * log2(n),
        hotspot_name="the sort",
    )
    section = section_of(sample.record(random=program))
    assert "for my.py:median (the sort, up to n = 16,384)" in section.remarks[0]
    assert plot_named(section, "scaling-growth").draw().get_supylabel() == "steps of a hotspot"


@pytest.mark.filterwarnings("error")
def test_one_size_and_an_awkward_name_still_give_a_report():
    shapes = {f"${AWKWARD}": sample.measured(lambda n: 1e-3, sizes=[10]), "star": Measurements()}
    section = section_of(sample.record(**shapes))
    assert "raise --scaling-seconds" in section.remarks[-1]
    assert all("<svg" in render(plot).svg for plot in section.plots)


def test_nothing_measured_is_said_so():
    section = section_of(sample.record(random=Measurements()))
    assert (section.tables, section.plots) == ([], [])
    assert "No size was measured" in section.remarks[0]


def test_counted_inputs_are_quoted_even_if_most_were_only_timed():
    timed = {shape: sample.measured(lambda n: 1e-5 + 1e-6 * n) for shape in ("chain", "uniform")}
    section = section_of(sample.record(star=sample.interpreted(lambda n: 20 * n), **timed))
    assert "the exponent 1.00 for my.py:median (up to n = 16,384, on 1 of 3 inputs)" in section.remarks[0]
    assert "on 2 of its inputs rests on time alone" in " ".join(section.method)
    assert rows(section, "solvers-growth")[0]["based on"] == "executed lines, time"
