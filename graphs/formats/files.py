"""Reading and writing graph files."""

import importlib
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import IO

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import registry
from cactus_median.graphs.formats.assembly import assemble
from cactus_median.graphs.formats.end_columns import named_ends
from cactus_median.graphs.formats.network import Network, Options
from cactus_median.graphs.formats.problems import naming
from cactus_median.graphs.formats.quantities import Rational
from cactus_median.graphs.formats.source import COMPRESSORS, STANDARD_STREAM, SheetChoice, load
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import parse_number

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "bar": "|"}
_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_LINES_AT_ONCE = 10_000


def read_graph(
    path: str | os.PathLike[str],
    *,
    weights: str | os.PathLike[str] | None = None,
    default_weight: float | Fraction | Decimal | str | None = None,
    default_length: float | Fraction | Decimal | str | None = None,
    length_attr: str | None = None,
    weight_attr: str | None = None,
    unit_lengths: bool = False,
    ignore_direction: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
    input: str | None = None,
    first_id: int | None = None,
    sheet: str | None = None,
    weights_sheet: str | None = None,
    id_column: str | None = None,
    weights_by: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Graph:
    """The graph in a file, with its numbers exactly as written and its vertex ids, as text, in ``labels``.

    Reads edge lists, matrices and adjacency lists, as text or in a workbook; the inputs of contests; and
    GraphML, GEXF, GML, Pajek, JSON, DIMACS, METIS, Matrix Market, OR-Library, TNTP, graph6 and sparse6.
    A file may be compressed, and ``"-"`` is standard input. ``weights`` is the path of a table of vertex
    weights. Each keyword is the flag of ``cactus-median solve`` with that name. Loops are dropped, and of
    parallel edges one is kept. ``on_note`` is told of that, and of every other assumption.

    Raises GraphError, with the file and line, for content that has no single valid reading, and OSError
    for a file that cannot be opened.
    """
    path, note = os.fspath(path), on_note or (lambda _: None)
    if (source_column is None) != (target_column is None):
        raise GraphError("--source-column and --target-column go together")
    if unit_lengths and length_attr is not None:
        raise GraphError("--unit-lengths and --length-attr contradict each other")
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        raise GraphError(f"--decimal must be point or comma, not {decimal!r:.40}")
    if input is not None and format is not None:
        raise GraphError("--input and --format both say how to read the file; pass one")
    if first_id not in (None, 0, 1):
        raise GraphError(f"--first-id must be 0 or 1, not {first_id!r:.40}")
    if weights_by not in (None, "id", "label"):
        raise GraphError(f"--weights-by must be id or label, not {weights_by!r:.40}")
    if weights is None and (weights_sheet or id_column or weights_by):
        raise GraphError(
            "--weights-sheet, --id-column and --weights-by describe the table given by --weights"
        )
    if path == weights == STANDARD_STREAM:
        raise GraphError("the graph and the weights cannot both come from standard input")
    options = Options(
        note=note,
        length_attr=length_attr,
        weight_attr=weight_attr,
        default_length=_default(default_length, "--default-length"),
        default_weight=_default(default_weight, "--default-weight"),
        unit_lengths=unit_lengths,
        ignore_direction=ignore_direction,
        delimiter=_delimiter(delimiter),
        decimal=_DECIMAL_MARKS.get(decimal or ""),
        header=header,
        source_column=source_column,
        target_column=target_column,
        first_id=first_id,
        id_column=id_column,
        weights_by=weights_by,
        suffix=registry.suffixes(path)[0],
    )
    if (options.default_length or 0) < 0:
        raise GraphError("--default-length is a negative length")
    named = registry.format_named(format) if format else None
    named = named if input is None else registry.format_of_template(input)
    with naming(_shown(path)):
        choice = SheetChoice(sheet, "--sheet", lambda cells: bool(named_ends(cells, options)))
        data = load(path, encoding, choice, note)
        network = (named or registry.format_to_read(path, data)).read(data, options)
        del data
    given = (
        None if weights is None else _weights(os.fspath(weights), weights_sheet, encoding, network, options)
    )
    with naming(_shown(path)):
        return assemble(network, given, options)


def _weights(
    path: str, sheet: str | None, encoding: str | None, network: Network, options: Options
) -> Numbers:
    from cactus_median.graphs.formats.weights_table import is_weights_header, read_weights

    def note(message: str) -> None:
        options.note(f"{_shown(path)}: {message}")

    def is_header(cells: Sequence[str]) -> bool:
        return is_weights_header(cells, options) and not named_ends(cells, options)

    with naming(_shown(path)):
        data = load(path, encoding, SheetChoice(sheet, "--weights-sheet", is_header), note)
        return read_weights(data, network, options._replace(note=note))


def write_graph(graph: Graph, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Write a graph so that ``read_graph`` gives the same lengths and weights, floats to the last bit.

    The suffix chooses the format and the compression, unless ``format`` names one; ``"-"`` is standard
    output, in CSV by default. Raises GraphError if the format cannot hold the graph. An existing file is
    replaced only by a complete one.
    """
    path = os.fspath(path)
    lines = registry.format_to_write(path, format)(graph)
    with naming("standard output" if path == STANDARD_STREAM else path), _opened(path) as stream:
        while text := "".join(islice(lines, _LINES_AT_ONCE)):
            stream.write(text.encode(errors="backslashreplace"))


def is_graph_file(path: str | os.PathLike[str]) -> bool:
    """Whether the name has a graph format's suffix. ``NAME.weights.csv`` is a table of weights instead."""
    name = os.path.basename(path).lower()
    suffix = "".join(registry.suffixes(name))
    return registry.format_of_suffix(name) is not None and not name.endswith(f".weights{suffix}")


def _shown(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def _default(value: float | Fraction | Decimal | str | None, flag: str) -> Rational | None:
    """A default as an exact number. A float counts as written, as in a file: 0.1 is one tenth."""
    if value is None or isinstance(value, int | Fraction):
        return value
    with naming(flag):
        return parse_number(str(value).strip())


def _delimiter(name: str | None) -> str | None:
    delimiter = _DELIMITERS.get(name or "", name)
    if delimiter is not None and (len(delimiter) != 1 or delimiter not in "\t ,;|:~^&/!@*"):
        raise GraphError(f"--delimiter must be a punctuation mark, tab or space, not {name!r:.40}")
    return delimiter


@contextmanager
def _opened(path: str) -> Iterator[IO[bytes]]:
    if path == STANDARD_STREAM:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    compressor = COMPRESSORS.get(registry.suffixes(path)[1])
    with _replacing(path) as file:
        if compressor is None:
            yield file
            return
        module = importlib.import_module(compressor)
        # Without a name and a time in gzip's header, the same graph gives the same bytes.
        packed = module.GzipFile("", "wb", 6, file, 0) if compressor == "gzip" else module.open(file, "wb")
        with packed:
            yield packed


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device; a folder fails here
        with open(path, "wb") as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)
