"""junit.xml: a suite for each campaign, in the subset of JUnit XML that CI servers share."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree import ElementTree

from cactus_median.reports.failures import describe_failure
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.provenance import run_facts
from cactus_median.reports.records import CampaignRecord, ScalingRecord
from cactus_median.reports.text import clipped, counted, printable, printable_lines
from cactus_median.reports.verdicts import Status


@dataclass(frozen=True)
class JUnitTest:
    name: str
    outcome: str = ""  # "failure", "error", "skipped", or empty for a pass
    kind: str = ""
    message: str = ""
    details: str = ""
    seconds: float = 0.0


class JUnitSuite(NamedTuple):
    name: str
    tests: list[JUnitTest]
    facts: dict[str, str] | None = None


def junit_xml(results: SolverResult | dict[str, SolverResult]) -> str:
    """With several solvers, the name of each suite starts with the solver's."""
    prefixed = (
        {f"{name}: ": each for name, each in results.items()} if isinstance(results, dict) else {"": results}
    )
    return suites_xml(
        [
            JUnitSuite(prefix + name, tests, run_facts(each.run))
            for prefix, each in prefixed.items()
            for name, tests in _suites(each).items()
        ]
    )


def suites_xml(suites: list[JUnitSuite]) -> str:
    everything = [test for suite in suites for test in suite.tests]
    root = _element(None, "testsuites", name="cactus-median", **_totals(everything))
    for campaign, own, facts in suites:
        suite = _element(
            root,
            "testsuite",
            name=campaign,
            skipped=str(sum(test.outcome == "skipped" for test in own)),
            **_totals(own),
        )
        properties = _element(suite, "properties")
        for name, value in (facts or {}).items():
            _element(properties, "property", name=name.lower(), value=value)
        seen: Counter[str] = Counter()
        for test in own:
            # GitLab keeps only the first of the tests that share a class and a name.
            name = clipped(printable(test.name), 200)
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            time = f"{test.seconds:.3f}"
            case = _element(suite, "testcase", classname=f"cactus-median.{campaign}", name=name, time=time)
            if test.outcome:
                outcome = _element(case, test.outcome, type=test.kind, message=clipped(test.message, 500))
                outcome.text = printable_lines(test.details or clipped(test.message, 4000))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _suites(results: SolverResult) -> dict[str, list[JUnitTest]]:
    if error := results.run.error:
        return {
            "start": [
                JUnitTest("the solver starts", "error", "build", "it could not be built or loaded", error)
            ]
        }
    if not results.campaigns:
        return {"start": [JUnitTest("the solver starts", "error", "incomplete", "the run did not reach it")]}
    suites = {name: _tests(record, results) for name, record in results.campaigns.items()}
    if results.compared_nothing:
        suites["oracle"] = [JUnitTest("the oracle answers", "error", "incomplete", "no answer was compared")]
    return suites


def _tests(record: CampaignRecord, results: SolverResult) -> list[JUnitTest]:
    tests = [_whole_campaign(record, results.status)]
    for signature, finding in record.findings.items():
        file = finding.file
        details = ""
        if file in results.failures:
            details = describe_failure(results.failures[file], results.folder and results.failure_path(file))
        tests.append(JUnitTest(signature, "failure", finding.kind, finding.message, details))
    tests += (JUnitTest(text, "error", "incomplete", f"not run: {text}") for text in record.summary.unmet)
    if isinstance(record, ScalingRecord) and (wrong := record.summary.wrong_answers) and not record.findings:
        tests.append(
            JUnitTest("answers", "failure", "wrong-answers", f"wrong on {counted(wrong, 'timed graph')}")
        )
    return tests + [JUnitTest(problem, "failure", "problem", problem) for problem in record.problems]


def _whole_campaign(record: CampaignRecord, verdict: Status) -> JUnitTest:
    """The test "all cases". Its name is fixed, so that a server can follow it from build to build."""
    name, cases = "all cases", counted(record.cases, "case")
    if record.failures:
        unfinished = "" if record.complete else "; the campaign did not finish"
        message = f"{counted(record.failures, 'failure')} in {cases}{unfinished}"
        return JUnitTest(name, "failure", "failed", message, seconds=record.seconds)
    if not record.complete:
        # An error, because servers show a build with skipped tests as green.
        message = (
            f"the campaign stopped after {cases}" if record.has_started else "the campaign did not start"
        )
        return JUnitTest(name, "error", "incomplete", message, seconds=record.seconds)
    if record.status is None:
        outcome = "error" if verdict is Status.INCOMPLETE else "skipped"
        return JUnitTest(name, outcome, "incomplete", "no case is within the limits", seconds=record.seconds)
    return JUnitTest(name, seconds=record.seconds)


def _totals(tests: list[JUnitTest]) -> dict[str, str]:
    outcomes = Counter(test.outcome for test in tests)
    return {
        "tests": str(len(tests)),
        "failures": str(outcomes["failure"]),
        "errors": str(outcomes["error"]),
        "time": f"{sum(test.seconds for test in tests):.3f}",
    }


def _element(parent: ElementTree.Element | None, tag: str, /, **attributes: str) -> ElementTree.Element:
    # ElementTree writes the characters that XML forbids as they are. None of them is printable.
    element = ElementTree.Element(tag, {name: printable(value) for name, value in attributes.items()})
    if parent is not None:
        parent.append(element)
    return element
