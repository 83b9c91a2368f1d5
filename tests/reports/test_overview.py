"""The verdict says what was checked, and no more."""

import json

import msgspec
import pytest
import sample_results as sample
import sample_scaling

from cactus_median.harness.settings import Settings
from cactus_median.reports.build import summary_document
from cactus_median.reports.contents import gather_report
from cactus_median.reports.junit import junit_xml
from cactus_median.reports.latex import report_latex
from cactus_median.reports.markdown import report_markdown
from cactus_median.reports.provenance import run_commands
from cactus_median.reports.records import CampaignRecord, Counts, Hardware, RunRecord


def said(results):
    return " ".join(sample.terminal_summary(results).split())


def summary_of(results):
    return json.loads(json.dumps(summary_document(results)))


def timed(wrong_answers=0):
    record = sample_scaling.record(star=sample_scaling.interpreted(lambda n: 30 * n))
    record.summary.wrong_answers = wrong_answers
    return record


def test_the_verdict_says_how_far_every_series_got_and_what_was_left_out(tmp_path):
    reached = {"star": 100_000, "chain": 20_000, "random": 20_000}
    summary = {"largest_n": 100_000, "reached": reached, "not_run": ["chain would take 9 s"], "skipped": 2}
    results = sample.store(tmp_path, [sample.large(summary=summary)])
    text = said(results)
    assert text.startswith("PASSED: no failure in 1 case of 1 campaign. Some cases were left out of large.")
    for part in (
        "3 series, the longest to n =",
        "large 20,000 chain; random",
        "chain would take 9 s",
        "2 cases skipped",
    ):
        assert part in text
    assert summary.items() <= summary_of(results)["campaigns"]["large"].items()


def test_a_size_that_was_asked_for_and_not_run_is_no_pass(tmp_path):
    results = sample.store(tmp_path, [sample.large(summary={"unmet": ["n = 400,000 timed out"]})])
    assert said(results).startswith("INCOMPLETE")
    assert "Asked for, but not run (large): n = 400,000 timed out" in said(results)
    assert (summary_of(results)["passed"], 'errors="1"' in junit_xml(results)) == (False, True)


def test_scaling_alone_is_headed_with_the_growth(tmp_path):
    results = sample.store(tmp_path, [timed()])
    text = said(results)
    assert (text.startswith("Growth: linear,"), "only spot-checked" in text) == (True, True)
    assert "passed" not in text.lower()
    assert summary_of(results)["passed"]


@pytest.mark.parametrize("others", [[], [sample.large()]])
def test_wrong_answers_while_timed_are_never_a_pass(tmp_path, others):
    results = sample.store(tmp_path, [*others, timed(wrong_answers=4)])
    report = gather_report(results)
    assert "FAILED" in sample.terminal_summary(results).splitlines()[0]
    assert not any(
        "PASSED" in text for text in (said(results), report_markdown(report), report_latex(report))
    )
    assert (summary_of(results)["passed"], 'failures="1"' in junit_xml(results)) == (False, True)


def test_each_hint_is_shown_once(tmp_path):
    others = [sample.large(hints=["Try A.", "Try B."]), sample.exhaustive(hints=["Try B."])]
    results = sample.failing_run(tmp_path, *others, hint="Try A.")
    assert [said(results).count(hint) for hint in ("Try A.", "Try B.")] == [1, 1]
    assert summary_of(results)["hints"] == ["Try A.", "Try B."]


def test_limits_are_summed_over_campaigns_and_unreached_ones_are_kept(tmp_path):
    records = [sample.large(bounds={"n = 9": 2, "weight = 0": 0}), sample.exhaustive(bounds={"n = 9": 3})]
    results = sample.store(tmp_path, records)
    assert "n = 9 yes 5 weight = 0 no 0" in said(results)
    assert summary_of(results)["bounds"] == {"n = 9": 5, "weight = 0": 0}


def test_a_plain_campaign_shows_its_groups_rows_and_notes(tmp_path):
    groups = {"strategy": {"magic values": Counts(5, 0), "ties": Counts(7, 0)}}
    record = CampaignRecord("search", 12, complete=True, groups=groups, rows=[{"line": 8}], notes=["A note."])
    text = " ".join(report_markdown(gather_report(sample.store(tmp_path, [record]))).split())
    assert all(part in text for part in ("2 strategies", "| magic values | 5 | 0 |", "| 8 |", "A note."))


def commands(*settings):
    return run_commands([RunRecord(["large"], "", "", each, {}, Hardware(), "") for each in settings])


def test_the_command_leaves_out_every_default():
    assert commands(msgspec.to_builtins(Settings())) == ["cactus-median run"]


def test_the_command_spells_each_kind_of_setting():
    settings = {
        "campaigns": ["large", "scaling"],
        "solver": "auto",
        "command": "./a 'b'",
        "first_id": 0,
        "weight_range": [-5, 5],
        "sizes": [10, 20],
        "any_median": True,
        "detect": False,
        "timeout": 2.5,
        "duration": 28800.0,
    }
    assert commands(settings) == [
        "cactus-median run large scaling --first-id 0 --weight-range -5:5 --sizes 10,20 --any-median "
        """--timeout 2.5 --duration 28800 --command './a '"'"'b'"'"''"""
    ]


def test_solvers_share_a_command_unless_they_have_options_of_their_own():
    ours = {"seed": 3, "solver": "auto", "sandbox": True, "family": "tree"}
    theirs = {"seed": 3, "solver": "auto", "source": "a.cpp", "input": "n / u v"}
    assert commands(ours, theirs) == [
        "cactus-median run --seed 3 --input 'n / u v' --solver auto --source a.cpp"
    ]
    assert commands(theirs, {"seed": 3, "source": "b.cpp"}) == [
        "cactus-median run --seed 3 --input 'n / u v' --source a.cpp",
        "cactus-median run --seed 3 --source b.cpp",
    ]
    assert len(commands(ours | {"timeout": 1}, theirs)) == 2
