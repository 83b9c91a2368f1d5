"""The pytest plugin: it turns what ``campaign_tests`` and ``replay_tests`` return into test items.

pytest loads it in every project that has this package installed, so it imports none of the rest.
"""

# Annotations stay unevaluated, because pytest 6 has no pytest.Parser or pytest.Config.
from __future__ import annotations

import pytest

_OPTIONS = {"seed": "N", "profile": "quick|full"}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("cactus-median")
    for name, metavar in _OPTIONS.items():
        group.addoption(
            f"--cactus-median-{name}", metavar=metavar, help=f"Run every campaign with this {name}."
        )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "cactus_median: a campaign or a saved failure of cactus-median")


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if (list_checks := getattr(metafunc.function, "cactus_median_checks", None)) is None:
        return
    from cactus_median.graphs import GraphError

    options = {name: metafunc.config.getoption(f"cactus_median_{name}") for name in _OPTIONS}
    try:
        checks = list_checks(options)
    except (GraphError, OSError) as error:
        raise pytest.Collector.CollectError(f"{metafunc.definition.name}: {error}") from None
    marks = pytest.mark.cactus_median
    metafunc.parametrize(
        "cactus_median_check", [pytest.param(check, id=name, marks=marks) for name, check in checks.items()]
    )
