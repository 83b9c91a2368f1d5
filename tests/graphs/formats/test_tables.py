"""Edge lists and tables of weights, as people save them."""

from fractions import Fraction

import pytest
from graph_files import lengths_of, read_text, weights_of

from cactus_median.graphs import GraphError

ROWS = "Köln,Düren,1.5\nDüren,Bad Ems,1204.25\nBad Ems,Köln,3\n"
CLEAN = "source,target,length\n" + ROWS
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
LENGTHS = {("Düren", "Köln"): 1.5, ("Bad Ems", "Düren"): 1204.25, ("Bad Ems", "Köln"): 3}

SPELLINGS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ü", "u\u0308", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace("Bad Ems", '"Bad Ems"').replace(",", "  "),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1204", "1.204"),
    "thousands spaces": GERMAN.replace("1204", "1\u202f204"),
    "thousands commas": CLEAN.replace("1204.25", '"1,204.25"'),
    "exponents": CLEAN.replace("1204.25", "1.20425E+03"),
    "sep hint": "sep=;\n" + GERMAN,
    "title": "Network, spring 2024\n\n" + CLEAN,
    "title and no header": "My network\n" + ROWS,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "comments": "# made by hand\n" + CLEAN + "% the end\n",
    "letter case": " FROM , To ,Distance (km)\n" + ROWS,
    "no header": ROWS,
    "padding": CLEAN.replace(",", " , "),
    "no-break spaces": CLEAN.replace("Köln,Düren", "Köln\xa0,Düren"),
    "quotes": "".join('"' + row.replace(",", '","') + '"\n' for row in CLEAN.splitlines()),
    "extra columns": "id,source,target,length,year\n"
    + "".join(f"{index},{row},1999\n" for index, row in enumerate(ROWS.splitlines())),
    "pandas index": ",source,target,weight\n" + "".join(f"7,{row}\n" for row in ROWS.splitlines()),
    "other order": "dist,target,source\n"
    + "".join(",".join(row.split(",")[::-1]) + "\n" for row in ROWS.splitlines()),
    "unknown names for the ends": "city1,city2,distance\n" + ROWS,
    "ends whose names end in c": "id,next,fromloc,toloc,distance\n"
    + "".join(f"{at},{at + 1},{row}\n" for at, row in enumerate(ROWS.splitlines())),
    "a name before the ends": "road,city1,city2,distance\n"
    + "".join(f"A1,{row}\n" for row in ROWS.splitlines()),
    "ends told by their values": "road,here,there,km\n"
    + "".join(f"A{k},{row}\n" for k, row in enumerate(ROWS.splitlines())),
    "a unit in the name": "from_stop,to_stop,length_km\n" + ROWS,
    "markdown": "|from|to|length|\n|:---|---|---:|\n"
    + "".join(f"|{row}|\n" for row in ROWS.replace(",", "|").splitlines()),
    "counts above": "3,3\n" + ROWS,
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_graph(tmp_path, name):
    assert lengths_of(read_text(tmp_path, SPELLINGS[name])) == LENGTHS


def test_ids_are_text(tmp_path):
    graph = read_text(tmp_path, 'source,target\n007,7\n7,NA\nNA,7.0\n7.0,"a,""b"""\n')
    assert graph.labels == ("007", "7", "NA", "7.0", 'a,"b"')


@pytest.mark.parametrize(
    "text",
    ["0.1", "1e-30", "123456789012345678901234567890.5", "9223372036854775808", "1/3", "+.5", "5.", "1E3"],
)
def test_numbers_are_exact(tmp_path, text):
    graph = read_text(tmp_path, f"source,target,length\na,b,{text}\nb,c,0.25\n")
    assert graph.lengths.tolist() == [Fraction(text), Fraction(1, 4)]


# The file, what its refusal says, the options that settle it, and the length from a to b then.
UNCLEAR = [
    ("source,target,length,dist\na,b,1,2\n", "--length-attr", {"length_attr": "dist"}, 2),
    ("source,target,length\na,b,\nb,c,1\n", "line 2.*--default-length", {"default_length": 0.5}, 0.5),
    ('source,target,length\na,b,"1,200"\n', "line 2.*--decimal", {"decimal": "point"}, 1200),
    ("source;target;length\na;b;1.200\nb;c;5\n", "line 2.*--decimal", {"decimal": "comma"}, 1200),
    ("a,b,1,5\nb,c,2,25\n", "--length-attr 3", {"length_attr": "4"}, 5),
    ("a,b,5km\n", "line 1: bad length: '5km'", {"unit_lengths": True}, 1),
    ("a,b,$5\n", "line 1: bad length", {"unit_lengths": True}, 1),
    ("x,y\na,b\n", "line 1.*--header", {"header": True}, 1),
    ("a -- b 4\n", "line 1.*--target-column 3", {"source_column": "1", "target_column": "3"}, 4),
    ("a,x,b\nb,x,c\n", "line 1.*third vertex", {"source_column": "1", "target_column": "3"}, 1),
    ("p,q,r,s,length\n1,2,a,b,6\n", "--source-column", {"source_column": "r", "target_column": "s"}, 6),
    ("Source,Target,Type\na,b,Directed\n", "--ignore-direction", {"ignore_direction": True}, 1),
    (
        "Source,Target,Type\nb,c,Undirected\na,b,Directed\n",
        "line 3.*--ignore-direction",
        {"ignore_direction": True},
        1,
    ),
    ("from,to,weight,length_km\na,b,1,2\n", "--length-attr", {"length_attr": "length_km"}, 2),
    ("0,a,b,7\n1,a,c,2\n", "--source-column 2", {"source_column": "2", "target_column": "3"}, 7),
    ("# Directed graph\na b 3\n", "line 2.*--ignore-direction", {"ignore_direction": True}, 3),
    ("a,b,2\nb,Москва,1\n".encode("cp1251"), "line 2.*--encoding", {"encoding": "cp1251"}, 2),
]


@pytest.mark.parametrize(("content", "message", "options", "length"), UNCLEAR)
def test_an_unclear_table_is_refused_with_the_flag_that_settles_it(
    tmp_path, content, message, options, length
):
    with pytest.raises(GraphError, match=rf"graph\.csv.*{message}"):
        read_text(tmp_path, content)
    assert lengths_of(read_text(tmp_path, content, **options))["a", "b"] == length


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("source,target\n", "a header and no edges"),
        ("u,v\n", "--no-header"),
        ("road,here,there,toll\n", "a header and no edges"),
        (CLEAN + "a,b,NaN\n", "line 5: bad length: 'NaN'"),
        (CLEAN + "a,b,-0.5\n", "line 5: negative length -0.5 between 'a' and 'b'"),
        (CLEAN + "a,b,1,5\n", "line 5: the row has 4 cells"),
        (CLEAN + "Total,,9\n", "line 5: .* no target"),
        (CLEAN + '"a,b,1\n', "line 5: a quote opens"),
        (GERMAN + "a;b;2.5\n", "line 5: .* different decimal marks"),
        ('source,target,length\n"a\nb",c,1\nc,d,x\n', "line 4: bad length"),
        ("Troy Albany\nNew York Troy\nAlbany Utica\n", "line 2: .*needs quotes"),
        ("a b\nb Saint Paul\n", "line 2: .*needs quotes"),
        (b"PK\x03\x04rest", "workbook"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(GraphError, match=message):
        read_text(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("id,source,target,year\n1,a,b,1999\n", "length 1; --length-attr can choose 'id', 'year'"),
        ("from,to,toll,routeDistKm\na,b,4,5\n", "'routeDistKm' as the length; ignored 'toll'"),
        (
            "id,to,from,Len_m,x\n1,a,b,4,0\n",
            "'from' and 'to' are read as the ends, 'Len_m' as the length; ignored 'id', 'x'",
        ),
        ("a b 1 red\n", "'column 3' as the length; ignored 'column 4'"),
        (
            "from,to,in_service\na,b,True\nb,c,False\n",
            "'in_service' seems to mark 1 edge as off, first on line 3",
        ),
        ("from,to,length\na,b,1\n# 4,a,2\n", "line 3 was taken for a comment"),
        ("a b 1\n#c b 2\n", "line 2 was taken for a comment"),
        ("a,b,1\n", "every vertex has weight 1"),
        ("a,b,1\nb,a,2\n", "merged 1 parallel edge"),
        ("a,b,1\nb,b,2\n", "ignored 1 loop"),
        ("Bonn,Ulm,1\nUlm,bonn,2\n", "look alike"),
        ("1,3,1\n3E+00,1,2\n", "'3' and '3E+00' look alike"),
        ("2,3\n1,2\n1,3\n", "if it counts vertices and edges, pass --header"),
        ("0,1,2\n1,5,30\n", "if it is a header that numbers the columns, pass --header"),
        ("0,1,2\na,b,30\n", "line 1 is taken to number the columns"),
    ],
)
def test_assumptions_are_noted(tmp_path, content, note):
    notes = []
    read_text(tmp_path, content, on_note=notes.append)
    assert note in "\n".join(notes)


@pytest.mark.parametrize(
    "columns",
    [
        {"minutes": 4},
        {"year": 1999},
        {"wavelength": 4},
        {"min_dist": 4, "max_dist": 5},
        {"trip_length": "long"},
    ],
)
def test_hops_are_counted_if_no_one_column_is_a_length(tmp_path, columns):
    notes = []
    content = f"source,target,{','.join(columns)}\na,b,{','.join(map(str, columns.values()))}\n"
    assert lengths_of(read_text(tmp_path, content, on_note=notes.append)) == {("a", "b"): 1}
    assert f"ignored {', '.join(map(repr, columns))}" in "\n".join(notes)


def test_a_length_known_by_its_last_word_is_no_end(tmp_path):
    assert lengths_of(read_text(tmp_path, "here,Total_Length,there\n1,5,2\n")) == {("1", "2"): 5}


@pytest.mark.parametrize(
    ("length", "options", "expected"),
    [("1", {}, 1), ("2", {}, 2), ("7.0", {}, 7), ("7", {"unit_lengths": True}, 1)],
)
def test_pandas_s_numbers_are_a_header_if_no_edge_competes(tmp_path, length, options, expected):
    assert lengths_of(read_text(tmp_path, f"0,1,2\n0,1,{length}\n", **options)) == {("0", "1"): expected}


def test_counts_may_be_an_edge_if_lengths_may_be_missing(tmp_path):
    with pytest.raises(GraphError, match=r"line 1: .*an edge without a length; pass --header or --no-header"):
        read_text(tmp_path, "3,2\n1,2,5\n2,9,1\n", default_length=1)


def test_a_header_of_numbers_is_dropped_on_request(tmp_path):
    assert lengths_of(read_text(tmp_path, "0,1,2\n0,1,30\n", header=True)) == {("0", "1"): 30}


@pytest.mark.parametrize(
    "weights",
    [
        "vertex,weight\na,1.5\nb,-2\n",
        "b -2\na 1.5\n",
        "Loads 2024\n\nDemand;Node\n1,5;a\n-2;b\n".encode("utf-16"),
        "bus,kW\na,1.5\nb,-2\n",
        "id,x,y,weight\na,0,0,1.5\nb,1,1,-2\n",
    ],
)
def test_a_table_of_weights(tmp_path, weights):
    assert weights_of(read_text(tmp_path, "a,b,1\n", weights=weights)) == {"a": 1.5, "b": -2}


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("vertex,weight\na,1\n", r"missing for 1 vertex \('b'\); --default-weight"),
        ("vertex,weight\na,1\nb,1\nc,1\n", "line 4: 'c' is no vertex"),
        ("vertex,weight\na,1\nb,1\na,2\n", "line 4: vertex 'a' already has a weight, on line 2"),
        ("vertex,weight\na,1\nb,many\n", "line 3: bad weight"),
        ("vertex,weight,demand\na,1,2\nb,1,2\n", "--weight-attr"),
    ],
)
def test_a_bad_table_of_weights_is_named(tmp_path, weights, message):
    with pytest.raises(GraphError, match=rf"weights\.csv.*{message}"):
        read_text(tmp_path, "a,b,1\n", weights=weights)


def test_a_respelled_number_finds_its_vertex_if_there_is_no_other(tmp_path):
    weights = "node,weight\n1.0,5\n2.0,6\n"
    assert weights_of(read_text(tmp_path, "1,2\n", weights=weights)) == {"1": 5, "2": 6}
    with pytest.raises(GraphError, match=r"'1\.0' is no vertex"):
        read_text(tmp_path, "1,2\n2,01\n", weights=weights, default_weight=0)


def test_the_column_of_ids_is_told_by_its_values_or_by_a_flag(tmp_path):
    weights = "FID,junction,demand\n1,2,5\n2,{},6\n"
    assert weights_of(read_text(tmp_path, "2,7\n", weights=weights.format(7))) == {"2": 5, "7": 6}
    with pytest.raises(GraphError, match=r"'FID' or 'junction'.*--id-column"):
        read_text(tmp_path, "1,2\n", weights=weights.format(1))
    assert weights_of(read_text(tmp_path, "1,2\n", weights=weights.format(1), id_column="junction"))["2"] == 5


def test_weights_go_by_id_or_by_label(tmp_path):
    gml = 'graph [ node [ id 0 label "{}" ] node [ id 1 label "{}" ] edge [ source 0 target 1 ] ]'
    assert weights_of(read_text(tmp_path, gml.format(*"ab"), "a.gml", "b,5\na,6\n")) == {"0": 6, "1": 5}
    swapped = tmp_path, gml.format(1, 0), "a.gml", "0,5\n1,6\n"
    with pytest.raises(GraphError, match="--weights-by"):
        read_text(*swapped)
    assert [weights_of(read_text(*swapped, weights_by=key))["0"] for key in ("id", "label")] == [5, 6]


def test_the_default_weight_fills_gaps(tmp_path):
    graph = read_text(tmp_path, "a,b,1\n", weights="vertex,weight\na,3\n", default_weight=0.1)
    assert weights_of(graph) == {"a": 3, "b": Fraction(1, 10)}


def test_a_vertex_has_one_weight_in_an_edge_list(tmp_path):
    with pytest.raises(GraphError, match="line 3: vertex 'b' has another weight on line 2"):
        read_text(tmp_path, "source,target,source_weight,target_weight\na,b,1,2\nb,c,3,4\n")
