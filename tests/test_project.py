import doctest
import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def test_every_package_is_installed():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = [
        path.parent for top in setup["package-dir"].values() for path in (ROOT / top).rglob("__init__.py")
    ]
    names = {".".join(["cactus_median", *folder.relative_to(ROOT).parts]) for folder in folders}
    assert {name.replace(".app", "") for name in names} == set(setup["packages"])


@pytest.mark.parametrize("page", ["README.md", "docs/interfaces.md"])
def test_the_examples_run(page):
    failed, attempted = doctest.testfile(str(ROOT / page), module_relative=False)
    assert (failed, attempted > 0) == (0, True)


def test_links_in_the_docs_lead_somewhere():
    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, file, anchor))
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    ("package", "broken"), [("typer", "0.16.0"), ("distributed", "2024.8.0"), ("scipy", "1.14.1")]
)
def test_lower_bounds_exclude_releases_known_to_fail(package, broken):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = map(Requirement, project["dependencies"] + project["optional-dependencies"]["dask"])
    assert broken not in next(each for each in wanted if each.name == package).specifier
