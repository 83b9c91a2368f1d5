import inspect

import pytest
from running import EXAMPLES

import cactus_median as cm
from cactus_median.cli.run import run
from cactus_median.graphs import GraphError
from cactus_median.harness.running.config import read_config, read_request
from cactus_median.harness.settings import Placement, Settings


def config(tmp_path, text, encoding="utf-8"):
    (tmp_path / "run.toml").write_text(text, encoding=encoding)
    return read_config(tmp_path / "run.toml").options


def test_every_setting_is_an_option_of_run():
    options = set(inspect.signature(run).parameters) - {"context", "config", "resume", "verbose"}
    assert options == {*Settings.__struct_fields__, *Placement.__struct_fields__}


def test_the_example_is_valid():
    assert Settings(**read_config(EXAMPLES / "campaigns.toml").options).max_n == 7


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_values_as_people_write_them(tmp_path, encoding):
    text = 'cases = 1e6\r\nmax_n = "1_000"\nsizes = "10, 20"\nduration = "1h30m"\nany-median = true\n'
    expected = {"cases": 10**6, "max_n": 1000, "sizes": (10, 20), "duration": 5400, "any_median": True}
    assert config(tmp_path, text, encoding) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("case = 5", "unknown key 'case'; did you mean 'cases'"),
        ("[correctness]\ncases = 5", "unknown key 'correctness'"),
        ("cases = 1.5", "cases must be a whole number"),
        ("cases = true", "cases must be a whole number"),
        ("cases = 0", "cases must be a whole number of at least 1"),
        ("timeout = nan", "timeout must be a time"),
        ('duration = "soon"', "duration must be a time"),
        ('campaigns = ["everything"]', "unknown campaign 'everything'"),
        ("solver = 5", "solver must be text"),
        ("max-n = 5\nmax_n = 6", "given twice"),
        ("format = 2", "format 2 is unknown"),
        ("seed = 1\ncases", "line 2|end of document"),
    ],
)
def test_errors_name_the_file_and_the_cause(tmp_path, text, cause):
    with pytest.raises(GraphError, match=rf"run\.toml: .*({cause})"):
        config(tmp_path, text)


def test_flags_win_also_over_their_alternatives():
    from_file = {"solver": "a:b", "seed": 1, "scheduler": "x", "cases": 5}
    request = read_request({"command": "./x", "seed": "0", "jobs": "2"}).overriding(read_request(from_file))
    assert request.options == {"seed": 0, "jobs": 2, "cases": 5}
    assert [entry.options for entry in request.entries] == [{"command": "./x"}]


def test_a_solver_may_have_campaigns_of_its_own(tmp_path):
    solvers = [{"solver": "reference"}, {"solver": "oracle", "campaigns": ["exhaustive"]}]
    result = cm.run("correctness", solvers=solvers, cases=10, max_n=3, jobs=1, out=tmp_path / "first")
    again = cm.run(config=tmp_path / "first" / "rerun.toml", jobs=1)
    for done in (result, again):
        assert [list(each.campaigns) for each in done.solvers.values()] == [["correctness"], ["exhaustive"]]


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_bad_byte_is_placed_on_its_line(tmp_path, mark):
    (path := tmp_path / "run.toml").write_bytes(mark + b"seed = 1\n\n\xff")
    with pytest.raises(GraphError, match="line 3: not UTF-8"):
        read_config(path)
