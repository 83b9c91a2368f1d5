"""The statement of a problem package, in LaTeX. It says all that the validators enforce."""

from fractions import Fraction

from cactus_median.graphs.numerals import format_number
from cactus_median.harness.export.standalone.reading import Rules
from cactus_median.harness.problems.words import PARTS

TITLES = {"median": "Weighted Median", "centre": "Graph Centre", "own": "Graph Problem"}

_NUMBERS = "Each vertex $v$ has a weight $w_v$, and each edge has a length."
_DISTANCE = "Let $d(u, v)$ be the length of a shortest path between $u$ and $v$"
_DEFINITIONS = {
    "median": f"{_DISTANCE}, and let $D(u) = \\sum_v w_v \\cdot d(u, v)$. "
    "A \\emph{median} is a vertex $u$ with the least $D(u)$.",
    "centre": f"{_DISTANCE}, and let $e(u) = \\max_v d(u, v)$. "
    "A \\emph{centre} is a vertex $u$ with the least $e(u)$. The weights do not matter.",
    "own": "\\textbf{The problem setter has yet to state the question.}",
}
_ROUNDED = {"median": "sum", "centre": "distance", "own": "number"}
_INPUT_WORDS = {
    "n": "the number of vertices $n$",
    "m": "the number of edges $m$",
    "k": "the number $k$ of vertices whose weight is listed (all others weigh $0$)",
    "weights": "the $n$ weights, in the order of the vertices",
    "parents": "the parent of each vertex but the first, in the order of the vertices",
    "parent": "the parent of the vertex",
    "child": "the vertex itself",
    "lengths": "the lengths of all edges, in the order in which the edges are listed",
    "id": "a vertex",
    "weight": "the weight of the vertex",
    "u": "one end of an edge",
    "v": "another end of that edge",
    "length": "the length of the edge",
}


def statement(rules: Rules, is_legacy: bool) -> str:
    """The statement in LaTeX. The legacy format has sections where the current one has environments."""
    paragraphs = [
        f"\\problemname{{{TITLES[rules.problem]}}}",
        f"You are given {_graph(rules)}. {_NUMBERS} {_DEFINITIONS[rules.problem]}",
    ]
    for name, body in (("Input", _input(rules)), ("Output", _output(rules))):
        if is_legacy:
            paragraphs += [f"\\section*{{{name}}}", *body]
        else:
            paragraphs += [f"\\begin{{{name}}}", *body, f"\\end{{{name}}}"]
    return "\n\n".join(paragraphs) + "\n"


def _input(rules: Rules) -> list[str]:
    limits = " ".join(_limits(rules))
    if not rules.input:
        return ["\\textbf{The problem setter has yet to describe the input.}", limits]
    has_count, opening = rules.input[0] == ["T"], "The input consists of:"
    if has_count:
        opening = f"The first line holds the number of cases $T$ ($1 \\le T \\le {rules.most_cases}$)."
    elif rules.until:
        zeros = " ".join("0" * len(rules.input[0]))
        end = "the end of the file" if rules.until == "eof" else f"a line \\texttt{{{zeros}}}"
        opening = f"Cases follow each other until {end}. There are from $1$ to ${rules.most_cases}$ of them."
    if has_count or rules.until:
        opening += (
            f" The sum of $n$ over all cases is at most ${_number(rules.most_vertices)}$. "
            "Each case consists of:"
        )
    return [opening, _itemized([_input_line(line, rules) for line in rules.input[has_count:]]), limits]


def _output(rules: Rules) -> list[str]:
    paragraphs = ["Print the answer, as in the samples."]
    if rules.problem != "own":
        lines = (", then ".join(_output_word(*word, rules) for word in line) for line in rules.output)
        paragraphs = [
            "For each case, print:" if rules.most_cases > 1 else "Print:",
            _itemized([f"A line with {line}." for line in lines]),
        ]
    if rules.tolerance:
        error, what = format_number(Fraction(repr(rules.tolerance))), _ROUNDED[rules.problem]
        paragraphs.append(f"A {what} may have an absolute or relative error of at most ${error}$.")
    return paragraphs


def _itemized(items: list[str]) -> str:
    return "\n".join(["\\begin{itemize}", *(f"  \\item {item}" for item in items), "\\end{itemize}"])


def _number(value: int) -> str:
    return f"{value:,}".replace(",", "\\,")


def _graph(rules: Rules) -> str:
    if rules.family == "general":
        return "a connected undirected graph"
    if rules.family == "4-block":
        return "a connected undirected graph whose biconnected components have at most $4$ vertices each"
    if rules.max_cycle == 2:
        return "a tree"
    return (
        "a cactus: a connected undirected graph in which each edge lies on at most one simple cycle. "
        f"No such cycle has more than ${_number(rules.max_cycle)}$ vertices"
    )


def _input_line(line: list[str], rules: Rules) -> str:
    words = {word for each in rules.input for word in each}
    held = ", then ".join(_INPUT_WORDS[word] for word in line)
    if line[0] in ("parent", "child", "length") and words & {"parent", "parents"}:
        return f"$n - 1$ lines, one for each vertex but the first in order, each with {held}."
    if line[0] in ("u", "v", "length"):
        return f"${'m' if 'm' in words else 'n - 1'}$ lines, each with {held}."
    if line[0] in ("id", "weight"):
        order = "" if "id" in words else " The vertices come in order."
        return f"${'k' if 'k' in words else 'n'}$ lines, each with {held}.{order}"
    return f"A line with {held}."


def _limits(rules: Rules) -> list[str]:
    low, high = map(_number, rules.n_range)
    last = "n" if rules.first_id else "n - 1"
    sentences = [
        f"The vertices are numbered from ${rules.first_id}$ to ${last}$, and ${low} \\le n \\le {high}$."
    ]
    if any({"parent", "parents"}.intersection(line) for line in rules.input):
        sentences.append(
            "An edge joins each vertex but the first to its parent, which has a lower number. The edges are "
            "listed in the order of the children."
        )
    for name, (least, greatest) in (("weight", rules.weight_range), ("length", rules.length_range)):
        if least is None:
            sentences.append(f"A {name} may be negative.")
        elif greatest is None:
            sentences.append(f"No {name} is negative.")
        elif least == greatest:
            sentences.append(f"Every {name} is ${_number(least)}$.")
        else:
            sentences.append(f"Every {name} is from ${_number(least)}$ to ${_number(greatest)}$.")
    sentences.append(
        "All numbers are integers."
        if rules.integers
        else "Weights and lengths are integers, decimals, or fractions such as \\texttt{1/3}."
    )
    if rules.fits_int64:
        sentences.append(
            "The sum of the lengths is at most $2^{59}$, and its product with "
            "$\\sum_v |w_v|$ is at most $2^{61}$."
        )
    sentences.append(
        "There may also be loops and repeated edges."
        if rules.multigraph
        else "There are no loops or repeated edges."
    )
    return sentences


def _output_word(name: str, factor: str, optional: bool, rules: Rules) -> str:
    text = PARTS[name].statement.replace("PROBLEM", rules.problem)
    if rules.any_median and name == f"{rules.problem}s":
        text = f"one or more of the {name}"
    if rules.any_median and name == f"first-{rules.problem}":
        text = PARTS[rules.problem].statement
    times = "" if factor == "1" else f"${format_number(Fraction(factor))}$ times "
    return times + text + " (this may be left out)" * optional
