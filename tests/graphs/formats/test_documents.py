"""GraphML, GML, JSON, DIMACS, graph6 and the protocol, as other programs write them."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from graph_files import lengths_of, read_text, weights_of

from cactus_median.graphs import Graph, GraphError, read_graph
from cactus_median.graphs.plain import graph_to_json


def graphml(body, keys="", direction="undirected"):
    return f'<graphml>{keys}\n<graph edgedefault="{direction}">\n{body}\n</graph></graphml>'


NODES = '<node id="1"/><node id="2"/>\n'
GML_NODES = "graph [\nnode [ id 1 ] node [ id 2 ]\n"
JSON_NODES = '{"nodes": [{"id": 1}, {"id": 2}],\n'

ONE_TENTH = {
    "a.graphml": graphml(
        NODES + '<edge source="1" target="2"/>',
        '<key id="d" for="edge" attr.name="Distance"><default>0.1</default></key>',
    ),
    "repeated.gml": GML_NODES + "edge [ source 1 target 2 dist 5 ] edge [ source 2 target 1 dist 0.1 ] ]",
    "nested.gml": 'Creator "x"\n' + GML_NODES + "edge [ source 1 target 2 dist 0.1 graphics [ dist 9 ] ] ]",
    "links.json": JSON_NODES + '"links": [{"source": 1, "target": 2, "weight": 0.1}]}',
    "edges.json": JSON_NODES + '"edges": [{"source": "1", "target": "2", "length": "0.1"}]}',
    "vis.json": JSON_NODES + '"edges": [{"from": 1, "to": 2, "length": 0.1}]}',
    "triples.json": '{"nodes": [1, 2], "edges": [[1, 2, 0.1]]}',
    "pairs.json": '{"nodes": [1, 2], "edges": [[1, 2, {"dist": 0.1}]]}',
    "a.dimacs": "c remark\np edge 2 1\ne 1 2 0.1\n",
    "a.gr": "p sp 2 2\na 1 2 0.1\na 2 1 0.1\n",
    "capitals.gml": 'graph [ node [ ID 1 ] node [ ID "x" id 2 ] '
    'edge [ Source "map" source 1 target 2 dist 0.1 ] ]',
    "geometric.col": "p edge 2 1\nd 1 L2\nv 1 5\nv 2 9\nx SEED 4\ne 1 2 0.1\n",
    "a.gexf": '<?xml version="1.0"?>\n<!-- remark -->\n<gexf><graph><attributes class="edge">'
    '<attribute id="0" title="length"><default>0.1</default></attribute></attributes>'
    '<nodes><node id="1"/><node id="2"/></nodes>'
    '<edges><edge source="1" target="2"/></edges></graph></gexf>',
    "a.net": '% remark\n*Network roads\n*Vertices 2\n1 "Bad Ems" 0.1 0.2\n*Arcs\n*Edges\n1 2 0.1 c Red\n',
    "arcs.net": "*vertices 2\n*arcs\n1 2 0.1\n2 1 0.1\n",
    "matrix.paj": "*Vertices 2\n*Matrix\n0 0.1\n0.1 0.0\n*Partition p\n*Vertices 2\n1\n2\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n%remark\n2 2 1\n2 1 1e-1\n",
    "array.mtx": "%%MatrixMarket matrix array real symmetric\n2 2\n0\n0.1\n0\n",
    "a.tntp": "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n\n"
    "~ Init node  Term node  Length (ft)  B ;\n1 2 0.1 9;\n2 1 0.1 9 ;\n",
    "title.net": 'Two "towns\n*** 2024 ***\n\n*Vertices 2\n*Edges :1 "road"\n1: 1 2 0.1 [1-5,7]\n',
    "after.paj": "*Partition p\n*Vertices 2\n1\n2\n*Vertices 2\n*Edges\n1 2 0.1\n",
    "two-mode.net": "*Vertices 2 1\n*Matrix\n0.1\n",
    "fortran.mtx": "%%MatrixMarket matrix array real general\n2 2\n0.0D+00\n1.0D-01\n0.1d0\n0.0D+00\n",
    "no-capacity.tntp": "<NUMBER OF LINKS> 2\n~\tfrom\tto\tcapacity\tlength\ttime\t;\n"
    "\t1\t2\t\t0.1\t7\t;\n\t2\t1\t\t0.1\t7\t;\n",
    "gaps.tntp": "<NUMBER OF LINKS> 2\n\t1\t2\t\t0.1\t7\t;\n\t2\t1\t9\t0.1\t\t;\n",
    "padded.tntp": "<NUMBER OF LINKS> 2\n1\t\t2\t\t9\t0.1\t;\n2\t\t1\t\t9\t0.1\t;\n",
    "a.csv": "source,target,Total_Length\n1,2,0.1\n",
    "a.txt": "1 2 0.1\n",
    "a.edgelist": "1 2 {'colour': 'red', 'weight': 0.1}\n",
}


@pytest.mark.parametrize("name", ONE_TENTH)
def test_a_format_is_told_by_its_content_whatever_the_suffix(tmp_path, name):
    wrong = () if name == "a.edgelist" else ("b.gml", "b.graphml", "b.json", "b.gr", "b.g6", "b.csv")
    for file in (name, "no-suffix", *wrong):
        assert lengths_of(read_text(tmp_path, ONE_TENTH[name], file)) == {("1", "2"): Fraction(1, 10)}


@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("graphml", nx.write_graphml),
        ("graphml.gz", nx.write_graphml),
        ("gml", nx.write_gml),
        ("edgelist", nx.write_edgelist),
        ("txt", nx.write_weighted_edgelist),
        ("json", lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))),
    ],
)
def test_what_networkx_writes(tmp_path, suffix, write):
    club = nx.karate_club_graph()
    write(club, tmp_path / f"club.{suffix}")
    expected = {tuple(sorted((str(u), str(v)))): length for u, v, length in club.edges(data="weight")}
    assert lengths_of(read_graph(tmp_path / f"club.{suffix}")) == expected


@pytest.mark.parametrize("n", [1, 2, 4, 8, 28, 60, 62, 63, 70])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_nauty_codes_agree_with_networkx(tmp_path, encode, n):
    original = nx.gnp_random_graph(n, 0.3, seed=n)
    graph = read_text(tmp_path, encode(original), "code")
    assert (graph.n, set(map(frozenset, graph.edges.tolist()))) == (n, set(map(frozenset, original.edges)))


@pytest.mark.parametrize("code", ["[[" + "?" * 62, "{}" + "?" * 294])
def test_graph6_that_begins_like_json(tmp_path, code):
    assert read_text(tmp_path, code, "code").m == nx.from_graph6_bytes(code.encode()).size()


def test_gephi_and_pajek_leave_out_a_length_of_1(tmp_path):
    edges = '<edge source="1" target="2"/><edge source="2" target="3" weight="2.5"/>'
    for text in (
        f'<gexf><graph>{NODES}<node id="3"/>{edges}</graph></gexf>',
        "*Vertices 3\n*Edges\n1 2\n2 3 2.5\n",
    ):
        assert lengths_of(read_text(tmp_path, text, "graph")) == {("1", "2"): 1, ("2", "3"): 2.5}


@pytest.mark.parametrize("zero", ["0", "0.000e+00", "-0.0", ".0", "0.0D+00", "0/1", "0." + "0" * 120])
def test_no_spelling_of_0_in_a_matrix_is_an_edge(tmp_path, zero):
    rows = f"0 2 {zero}\n2 {zero} 3\n{zero} 3 0\n"
    array = "%%MatrixMarket matrix array real general\n3 3\n" + rows.replace(" ", "\n")
    for text in (rows, "*Vertices 3\n*Matrix\n" + rows, array):
        assert lengths_of(read_text(tmp_path, text, "graph", first_id=1)) == {("1", "2"): 2, ("2", "3"): 3}


def test_pajek_s_two_modes_and_relations(tmp_path):
    for links in ("*Matrix\n1 0 1\n0 1 1\n", "*Edgeslist\n1: 1 3 5\n2:2 4 5\n"):
        graph = read_text(tmp_path, "*Vertices 5 2\n" + links, "a.net")
        assert lengths_of(graph) == dict.fromkeys([("1", "3"), ("1", "5"), ("2", "4"), ("2", "5")], 1)


def test_a_remark_is_no_header_of_a_table(tmp_path):
    assert read_text(tmp_path, "% roads from town to town\np edge 2 1\ne 1 2\n", "a.col").m == 1


def test_failure_files_and_the_protocol(tmp_path):
    edges, lengths, weights = [(0, 1), (1, 2)], [Fraction(1, 3), 10**30], [-1, Fraction(1, 10), 0]
    original = Graph(3, edges, lengths, weights)
    protocol = f"3 2\n-1 0.1 0\n0 1 1/3\n1 2 {10**30}\n"
    for text in (json.dumps(graph_to_json(original)), protocol):
        graph = read_text(tmp_path, text, "case")
        assert (lengths_of(graph), weights_of(graph)) == (lengths_of(original), weights_of(original))


def test_names_and_weights_of_vertices(tmp_path):
    nodes = 'node [ id 7 label "K&#246;ln" Demand 2.5 ] node [ id 8 label "K&ouml;ln" ]'
    text = f"graph [ {nodes} edge [ source 7 target 8 ] ]"
    with pytest.raises(GraphError, match="--default-weight"):
        read_text(tmp_path, text, "a.gml")
    graph = read_text(tmp_path, text, "a.gml", default_weight=0)
    assert (weights_of(graph), graph.names) == ({"7": 2.5, "8": 0}, ["Köln", "Köln"])


DIRECTED = {
    "a.graphml": graphml(NODES + '<edge source="1" target="2"/>', direction="directed"),
    "edge.graphml": graphml(NODES + '<edge source="1" target="2" directed="true"/>'),
    "a.gml": GML_NODES + "directed 1 edge [ source 1 target 2 ] ]",
    "a.json": JSON_NODES + '"directed": true, "links": [{"source": 1, "target": 2}]}',
    "graphology.json": JSON_NODES + '"options": {"type": "directed"}, "edges": [[1, 2]]}',
    "a.gexf": f'<gexf><graph>{NODES}<edge source="1" target="2" type="directed"/></graph></gexf>',
    "a.net": "*Vertices 2\n*Arcs\n1 2\n",
    "a.mtx": "%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 2 1\n2 1 5\n",
    "a.tntp": "<NUMBER OF LINKS> 1\n1 2 900 1;\n",
    "matrix.csv": ",1,2\n1,0,1\n2,5,0\n",
    "a.gr": "p sp 2 2\na 1 2 1\na 2 1 5\n",
}


@pytest.mark.parametrize("name", DIRECTED)
def test_direction_is_ignored_only_on_request(tmp_path, name):
    with pytest.raises(GraphError, match=r"directed.*--ignore-direction"):
        read_text(tmp_path, DIRECTED[name], name)
    assert lengths_of(read_text(tmp_path, DIRECTED[name], name, ignore_direction=True)) == {("1", "2"): 1}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.graphml", graphml(NODES + '<edge source="1" target="3"/>'), "line 4: .*'3', which is not"),
        ("a.graphml", graphml(NODES + '<node id="1"/>'), "line 4: .*also declared on line 3"),
        ("a.graphml", graphml(NODES + "<edge"), "line 5: the XML is not valid"),
        ("a.graphml", graphml("<hyperedge/>"), "line 3: a hyperedge"),
        ("a.xml", "<svg/>", "line 1: this XML is not GraphML"),
        ("a.gml", GML_NODES + "edge [ source 1 target 2 length NAN ] ]", "line 3: bad length"),
        ("a.gml", GML_NODES + "edge [ source 1 target 2 length 1 length 2 ] ]", "line 3: bad length"),
        ("a.gml", GML_NODES + "edge [ source 1", "line 3: the file ends"),
        ("a.json", JSON_NODES + '"links": [\n{"source": 1}]}', "line 3: an edge has no target"),
        ("a.json", JSON_NODES + '"links": [,]}', "line 2: the JSON is not valid"),
        ("a.dimacs", "p edge 2 1\ne 1 3\n", "line 2: vertex '3' is out of range 1..2"),
        ("a.dimacs", "p edge 9 5\ne 1 2\n", "line 1: the file declares 5 edges, but has 1"),
        ("a.g6", "Bg\nBg\n", "line 2: a second graph"),
        ("a.paj", "*Vertices 1\n*Vector v\n*Vertices 1\n5\n*Vertices 1\n", "line 5: a second graph"),
        ("a.g6", "Z?\n", "line 1: graph6 needs"),
        ("a.graph", "3 2\n2\n1 3\n", "line 1: the file declares 3 vertices and 2 edges"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 5\n", "line 2: .*square"),
        ("a.mtx", "%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 5 0\n", "line 1: expected"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: vertex '3' is out of range 1..2"),
        ("a.tntp", "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n1 2 9 1;\n", "line 2: .*2 links, but has 1"),
        ("a.tntp", "<NUMBER OF LINKS> 2\n1\t2\t9\t4\t1\n2\t1\t9\t\t1\n", "line 3: the length is missing"),
        ("a.tntp", "<NUMBER OF LINKS> 2\n1\t2\t9\t4\t1\n2\t1\t4\t1\n", "line 3: expected 5 fields"),
        ("a.net", "*Vertices 3 1\n*Matrix\n1\n", "line 3: expected 2 entries"),
        ("a.net", "*Edges\n1 2\n*Vertices 2\n", "line 1: these edges stand above"),
        ("a.protocol", "2 1\n1\n0 1 5\n", "line 2: expected 2 weights"),
    ],
)
def test_errors_give_the_file_and_the_line(tmp_path, name, content, message):
    with pytest.raises(GraphError, match=f"{name}, {message}"):
        read_text(tmp_path, content, name)
