"""The Case interface, the cases that are not drawn at random, and the case that an id names."""

import re
from pathlib import Path
from typing import NamedTuple, Protocol

from cactus_median.graphs import Graph
from cactus_median.harness.cases.at_limits import RunnerUp
from cactus_median.harness.cases.catalogue import INVALID_GRAPHS, small_cases
from cactus_median.harness.cases.closed_forms import CLOSED_FORMS
from cactus_median.harness.cases.limits import NumberLimits
from cactus_median.harness.cases.recipes import recipe_from_id

_EDGE_CASE, _FILE = "edge:", "file:"
_SIZED = re.compile(r"([a-z-]+):([4-9]|[1-9]\d{1,6})", re.ASCII)
_RUNNER_UP = re.compile(r"runner-up:([2-9]|[1-9]\d{1,7}):(\d{1,30})(.*)", re.ASCII)


class Case(Protocol):
    """A value that stands for one input. It is cheap to send, and only ``replay`` ever parses its id."""

    @property
    def id(self) -> str: ...

    def build(self) -> Graph: ...


class GivenCase(NamedTuple):
    id: str
    graph: Graph
    before: tuple[Graph, ...] = ()  # to be given first, to the same process

    def build(self) -> Graph:
        return self.graph


class ClosedFormCase(NamedTuple):
    family: str
    size: int

    @property
    def id(self) -> str:
        return f"{_EDGE_CASE}{self.family}:{self.size}"

    def build(self) -> Graph:
        return CLOSED_FORMS[self.family].build(self.size).graph


class FileCase(NamedTuple):
    path: Path

    @property
    def id(self) -> str:
        return f"{_FILE}{self.path}"

    @property
    def weights_file(self) -> Path | None:
        """``NAME.weights.csv`` beside ``NAME.csv`` or any other graph file."""
        stems = self.path.stem, Path(self.path.stem).stem
        return next(
            filter(Path.is_file, (self.path.with_name(f"{stem}.weights.csv") for stem in stems)), None
        )

    def build(self) -> Graph:
        from cactus_median.graphs import read_graph

        return read_graph(self.path, weights=self.weights_file)


def catalogue_case(name: str) -> GivenCase:
    return GivenCase(_EDGE_CASE + name, small_cases()[name])


def visible_files(folder: Path) -> list[Path]:
    """The files in and below a folder, in order. Hidden ones, such as those of git, are left out."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return [path for path in paths if not any(part[0] == "." for part in path.relative_to(folder).parts)]


def case_from_id(case_id: str) -> Case | None:
    """None if the text is no id."""
    if case_id.startswith(_FILE):
        return FileCase(Path(case_id.removeprefix(_FILE)))
    if not case_id.startswith(_EDGE_CASE):
        return recipe_from_id(case_id)
    name = case_id.removeprefix(_EDGE_CASE)
    if (sized := _SIZED.fullmatch(name)) and sized[1] in CLOSED_FORMS:
        return ClosedFormCase(sized[1], int(sized[2]))
    if (close := _RUNNER_UP.fullmatch(name)) and (limits := NumberLimits.from_id(close[3])) is not None:
        return RunnerUp(int(close[1]), int(close[2]), limits)
    return catalogue_case(name) if name in small_cases() else INVALID_GRAPHS.get(name)
