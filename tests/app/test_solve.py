import gzip
import io
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from graph_files import run_command, saved

from cactus_median import solver

CASES = Path(__file__).parents[1] / "cases"
MISREADS = CASES.with_name("misreads")
REFUSALS = CASES.with_name("refusals")
WRITERS = CASES.with_name("writers")
NETWORKS = os.environ.get("CACTUS_MEDIAN_NETWORKS")
LONG_EDGE = CASES / "long-edge.csv", "--weights", CASES / "long-edge.weights.csv"
PENTAGON = "a,b\nb,c\nc,d\nd,e\ne,a\n"
MORE_NETWORKS = NETWORKS and Path(NETWORKS).resolve().with_name("more-networks")
ROAD_NETWORKS = ("bremen.csv.gz", "NY.gr.xz")  # too large to solve here
# The words that a message must have, where expected.json describes it in a sentence.
KEY_WORDS = {
    "seven.txt": ["one-column-weights.txt", "id column"],
    "hash-id.csv": ["line 2 was taken for a comment"],
    "unnamed.csv": ["line 1", "header", "edge"],
    "renumbered.gml": ["renumbered.weights.csv", "both the ids and the labels", "--weights-by"],
    "path.csv": ["loads.weights.csv", "'FID' or 'junction'", "--id-column"],
}


def expectations(folder):
    if not folder:
        return [pytest.param(None, None, marks=pytest.mark.skip(reason="CACTUS_MEDIAN_NETWORKS is unset"))]
    entries = json.loads(Path(folder, "expected.json").read_text())
    entries = [entry for entry in entries if entry["args"][0] not in ROAD_NETWORKS]
    return [pytest.param(Path(folder).resolve(), entry, id=entry["args"][0]) for entry in entries]


def solved(capsys, *arguments):
    outcome = run_command(capsys, "solve", *arguments, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out, parse_float=Fraction)


@pytest.mark.parametrize(
    ("folder", "entry"),
    [
        case
        for folder in (CASES, MISREADS, REFUSALS, WRITERS, NETWORKS, MORE_NETWORKS)
        for case in expectations(folder)
    ],
)
def test_the_expected_answer(capsys, monkeypatch, folder, entry):
    monkeypatch.chdir(folder)
    if "medians" not in entry:
        status, out, err = run_command(capsys, "solve", *entry["args"])
        assert (status, bool(out)) == ((2, False) if "refused" in entry else (0, True))
        name = entry["args"][0]
        assert all(words in err for words in KEY_WORDS.get(name) or [name, *entry["refused"].split(", ")])
        return
    for method in ("auto", "blocks"):
        answer = solved(capsys, *entry["args"], "--method", method)
        assert (sorted(answer["medians"]), answer["cost"]) == (entry["medians"], Fraction(entry["cost"]))
        assert all(answer[key] == entry[key] for key in ("kind", "n") if key in entry)


def test_the_json_line(capsys):
    assert run_command(capsys, "solve", CASES / "decimal-tie.csv", "--json").out == (
        '{"medians": ["b", "c"], "cost": 0.7, "n": 4, "m": 3, "kind": "tree", "method": "lan-wang"}\n'
    )


def test_a_cost_that_no_decimal_spells_is_a_string(capsys, tmp_path):
    assert solved(capsys, saved(tmp_path / "a.csv", "a,b,1/3\n"))["cost"] == "1/3"


def test_names_stand_beside_ids_and_stay_text(capsys, tmp_path):
    nodes = [{"id": "7", "label": "[red]Praha\x1b[2J"}, {"id": "{8}"}]
    path = saved(tmp_path / "a.json", json.dumps({"nodes": nodes, "edges": [["7", "{8}"]]}))
    out, err = run_command(capsys, "solve", path, "--all", "--explain")[1:]
    assert out.startswith("Medians: 7 ([red]Praha\\x1b[2J), {8}\nCost:    1\n")
    assert "\x1b" not in out
    assert "note: no lengths found" in err


def test_all_ranks_every_vertex_and_ties_share_a_rank(capsys):
    ranking = [("b", 1, "0.7"), ("c", 1, "0.7"), ("a", 3, "0.9"), ("d", 4, "1.5")]
    assert solved(capsys, CASES / "decimal-tie.csv", "--all")["ranking"] == [
        {"vertex": vertex, "rank": rank, "distance_sum": Fraction(total), "weight": 1}
        for vertex, rank, total in ranking
    ]
    lines = run_command(capsys, "solve", CASES / "decimal-tie.csv", "--all").out.splitlines()
    assert [line.split() for line in lines[-4:]] == [[str(r), total, "1", v] for v, r, total in ranking]


def test_explain_shows_the_working(capsys):
    row = {"vertex": "e", "parent": "d", "W": 2, "D_T": 49, "beta": 0, "gamma": 8, "D_G": 41}
    assert row in solved(capsys, *LONG_EDGE, "--explain")["working"]
    rows = [line.split() for line in run_command(capsys, "solve", *LONG_EDGE, "--explain").out.splitlines()]
    assert ["parent", "W", "D_T", "β", "γ", "D_G", "vertex"] in rows
    assert ["a", "1", "29", "8", "8", "21", "b", "<-", "median"] in rows


@pytest.mark.parametrize("problem", ["centre", "center"])
def test_the_centre_as_json(capsys, tmp_path, problem):
    path = saved(tmp_path / "a.csv", "a,b,1/3\nb,c,0.5\n")
    assert run_command(capsys, "solve", path, "--problem", problem, "--json").out == (
        '{"centres": ["b"], "radius": 0.5, "diameter": "5/6", "n": 3, "m": 2, "kind": "tree"}\n'
    )
    assert solved(capsys, path, "--problem", problem, "--all")["ranking"] == [
        {"vertex": "b", "rank": 1, "eccentricity": 0.5},
        {"vertex": "a", "rank": 2, "eccentricity": "5/6"},
        {"vertex": "c", "rank": 2, "eccentricity": "5/6"},
    ]


def test_the_centre_as_text(capsys, tmp_path):
    path = saved(tmp_path / "a.csv", PENTAGON + "a,f\n")
    _, out, err = run_command(capsys, "solve", path, "--problem", "centre", "--all")
    assert out.splitlines()[:7] == [
        "Centres:  a, b, e",
        "Radius:   2",
        "Diameter: 3",
        "Graph:    cactus, 6 vertices, 6 edges",
        "",
        "rank  eccentricity  vertex",
        "   1             2  a",
    ]
    assert out.endswith("   4             3  f\n")
    assert "weights are ignored" not in err


def test_the_centre_says_that_it_ignores_weights_and_is_drawn(capsys, tmp_path):
    plot = tmp_path / "a.svg"
    _, out, err = run_command(capsys, "solve", *LONG_EDGE, "--problem", "centre", "--plot", plot)
    assert out == run_command(capsys, "solve", LONG_EDGE[0], "--problem", "centre").out
    assert "weights are ignored" in err
    assert "ecc(u)" in plot.read_text()


def test_the_largest_component(capsys, tmp_path):
    path = saved(tmp_path / "a.csv", "source,target\nx,y\na,b\nb,c\n")
    status, _, err = run_command(capsys, "solve", path)
    assert status == 2
    assert "sizes 3, 2" in err
    assert "--largest-component" in err
    status, out, err = run_command(capsys, "solve", path, "--largest-component")
    assert out.startswith("Median:  b\nCost:    2\n")
    assert "left out 2 vertices" in err


@pytest.mark.parametrize(
    ("content", "flags", "cost"),
    [
        ("source,target,km\na,b,4\n", "--length-attr km", 4),
        ("a,b,4\n", "--unit-lengths --default-weight 3", 3),
        ("source,target,length\na,b,\n", "--default-length 2.5", 2.5),
        ("x:y\na:b\n", "--delimiter : --header", 1),
        ("source,target\ntarget,b\n", "--no-header", 2),
        ("a;b;1.200\n", "--decimal comma", 1200),
        ("4,a,b\n", "--source-column 2 --target-column 3", 4),
        ("p sp 2 1\na 1 2 6\n", "--format dimacs --ignore-direction", 6),
        ('{"nodes": [{"id": 1, "k": 5}, {"id": 2, "k": 7}], "edges": [[1, 2]]}', "--weight-attr k", 5),
        ("2\n6 2 1\n", "--input n/length\tu\tv --first-id 1", 6),
        ("Омск,Томск,8\n".encode("cp1251"), "--encoding cp1251", 8),
    ],
)
def test_each_flag_reaches_the_reader(capsys, tmp_path, content, flags, cost):
    assert solved(capsys, saved(tmp_path / "graph", content), *flags.split(" "))["cost"] == cost


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--method lan-wang", "this one has 5"),
        ("--method fast", "unknown method"),
        ("--explain", "--explain shows Algorithm A"),
        ("--problem middle", "unknown problem 'middle': choose from median, centre"),
        ("--problem centre --explain", "which finds medians"),
        ("--problem centre --method lan-wang", "does not find centres"),
        ("--plot a.csv", ".png"),
        ("--weights absent.csv", "absent.csv: No such file"),
        ("--default-weight much", "--default-weight"),
        ("--format xls", "unknown"),
    ],
)
def test_bad_usage_exits_2(capsys, monkeypatch, tmp_path, flags, message):
    monkeypatch.chdir(tmp_path)
    status, out, err = run_command(capsys, "solve", saved(tmp_path / "a.csv", PENTAGON), *flags.split())
    assert (status, out) == (2, "")
    assert message in err


def test_compressed_standard_input(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PENTAGON.encode()))))
    assert solved(capsys, "-")["cost"] == 6


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_plot(capsys, tmp_path, name, start):
    assert solved(capsys, *LONG_EDGE, "--plot", tmp_path / name)["cost"] == 21
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_goes_to_standard_error(capsys, monkeypatch, terminal):
    def reporting(graph, method, *, progress, real=solver.find_medians):
        for done in range(1, 1001):
            progress(done, 1000)
        return real(graph, method)

    monkeypatch.setattr(solver, "find_medians", reporting)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("cactus_median.progress._SECONDS_BETWEEN_LINES", 0)
    _, out, err = run_command(capsys, "solve", *LONG_EDGE, "--json")
    assert json.loads(out)["cost"] == 21
    assert "searching large blocks" in err
    assert "1,000 of 1,000 vertices" in err if terminal else err.count("searching large blocks") == 1000


@pytest.mark.parametrize(
    ("flag", "start"), [("--explain", "Median:  D\\xfcren\n"), ("--problem=centre", "Centre")]
)
def test_a_small_file_loads_no_heavy_library_and_prints_in_any_locale(flag, start):
    command = [sys.executable, "-X", "importtime", "-m", "cactus_median", "solve"]
    done = subprocess.run(
        [*command, CASES / "spreadsheet.csv", flag],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.startswith(start)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "pandas", "scipy", "matplotlib", "networkx", "rich"}
