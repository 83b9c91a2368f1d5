"""The layouts of input that a program may read, ordered by how much it is measured to read.

The program gets a stream of small numbers that is valid in every layout, with each number far from the next.
The position of its standard input then shows how many it took, even if it goes on to crash or to hang. That
says nothing of a program that reads all of its input at once, or that needs whole lines.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product

from cactus_median.graphs.input_template import InputTemplate, Repeat, repeat_of
from cactus_median.harness.detection.guess import Guess
from cactus_median.harness.detection.prober import Prober
from cactus_median.harness.detection.probes import probe
from cactus_median.harness.errors import UsageError
from cactus_median.harness.interfaces.programs import ProgramInterface

_EDGE_LINES = ("u v length", "u v")
_HEADERS_AND_EDGES = tuple(product(("n m", "n"), _EDGE_LINES))
_PARENTS = tuple(product(["n"], ("parents", "parent", "parent length", "parents / lengths")))
_CASE_FRAMES = ("{}", "T / {}", "{} / until 0")

# The first number is n. The second serves as m, as an id and as any other number. Zeros end a loop of cases.
_STREAMS = tuple((n, *[other] * 72, *[0] * 24) for n, other in ((7, 5), (13, 3)))
_SPACING = 2**14  # bytes from one number to the next, which is more than a stream's buffer
_LONGEST_LINE = 3  # numbers


def program_guesses(prober: Prober) -> list[Guess]:
    """Raises UsageError if the program reads no input."""
    base, settings = prober.solver.interface, prober.settings
    assert isinstance(base, ProgramInterface)
    # Most programs count from 1. If we have the source, that shows whether this one does.
    likeliest = int(prober.counts_from_one or settings.source is None)
    first_ids = (likeliest, 1 - likeliest) if settings.first_id is None else [settings.first_id]
    streams = () if settings.input else (*_STREAMS, *((1, *stream) for stream in _STREAMS))
    taken: dict[tuple[int, ...], int] = {}  # numbers of each stream
    for stream in streams:
        if (offset := prober.bytes_read("".join(f"{number}\n".ljust(_SPACING) for number in stream))) is None:
            taken.clear()
            break
        taken[stream] = -(-offset // _SPACING)
    base = _with_files(prober, base, reads_stdin=any(taken.values()))
    if taken and not any(taken.values()) and not base.input_file:
        _require_reading(prober, base)
    layouts = [base.input] if settings.input else _layouts()
    return [
        Guess(prober, replace(base, input=layout, first_id=first), evidence, cues=-_is_rare(layout))
        for layout in layouts
        for evidence in [_agreement(layout, taken) if isinstance(layout, InputTemplate) and taken else 0]
        for first in first_ids
    ]


def _layouts() -> Iterator[InputTemplate]:
    """The likeliest come first. ``until eof`` needs no try: such a program also answers a single case."""

    def layouts(frames: Sequence[str], parts: Sequence[tuple[str, str]], *weights: str) -> Iterator[str]:
        for frame in frames:
            for (header, edges), line in product(parts, weights):
                yield frame.format(f"{header} / {line} / {edges}")
            for (header, edges), line in product(parts, weights):
                yield frame.format(f"{header} / {edges} / {line}")

    texts = chain(
        layouts(_CASE_FRAMES, (*_HEADERS_AND_EDGES, *_PARENTS), "", "weights"),
        layouts(_CASE_FRAMES, _HEADERS_AND_EDGES, "weight", "k / id weight", "id weight"),
        layouts(_CASE_FRAMES[:2], [("n / m", edges) for edges in _EDGE_LINES], "", "weights", "weight"),
        layouts(_CASE_FRAMES[:2], [("n", f"m / {edges}") for edges in _EDGE_LINES], "weights", "weight"),
    )
    return iter(dict.fromkeys(map(InputTemplate.parse, texts)))


def _is_rare(layout: object) -> bool:
    return isinstance(layout, InputTemplate) and (
        layout.has("id") or layout.has("m") != ("m" in layout.lines[layout.has_case_count])
    )


def _agreement(layout: InputTemplate, taken: dict[tuple[int, ...], int]) -> int:
    """Score a layout: 2 if the program stopped reading where a case ends, 1 if always a few numbers off."""
    streams = [(1,) * layout.has_case_count + stream for stream in _STREAMS]
    first, second = ({end - taken[stream] for end in _ends_of_cases(layout, stream)} for stream in streams)
    gap = min(map(abs, first & second), default=_LONGEST_LINE + 1)
    return (gap == 0) + (gap <= _LONGEST_LINE)


def _ends_of_cases(layout: InputTemplate, stream: Sequence[int]) -> Iterator[int]:
    """How many numbers a reader of this layout has taken after its first case, and its last."""
    at, is_first = int(layout.has_case_count), True
    while True:
        read: dict[str, int] = {}
        for line in layout.lines[layout.has_case_count :]:
            n = read.get("n", 1)
            m = read.get("m", n - 1)
            rows = {Repeat.ONCE: 1, Repeat.PER_VERTEX: read.get("k", n), Repeat.PER_EDGE: m}[repeat_of(line)]
            for word in line:
                read[word] = stream[at]
                at += rows * {"weights": n, "lengths": m, "parents": m}.get(word, 1)
            if not read["n"]:
                break
        if is_first or not read["n"]:
            yield at
        is_first = False
        if not (layout.until and read["n"]):
            return


def _with_files(prober: Prober, base: ProgramInterface, *, reads_stdin: bool) -> ProgramInterface:
    """Add the files that the program's source or binary names, unless it uses its standard streams."""
    names = re.findall(r"""["'\0]([\w-]+\.(?:in|inp|out|ans|txt))(?=["'\0])""", prober.source, re.IGNORECASE)
    written = [name for name in names if re.search(r"\.(out|ans)$|^(out|ans)", name, re.IGNORECASE)]
    if not (base.input_file or reads_stdin):
        base = replace(base, input_file=next((name for name in names if name not in written), None))
    if written and not base.output_file:
        said = prober.say(base, probe(prober.solver.accepts, 0))
        base = base if isinstance(said, str) and said.strip() else replace(base, output_file=written[0])
    return base


def _require_reading(prober: Prober, base: ProgramInterface) -> None:
    """Refuse a program that prints the same for two graphs. It may have mapped its input unnoticed."""
    first, second = (prober.say(base, probe(prober.solver.accepts, index)) for index in range(2))
    if isinstance(first, str) and first == second:
        raise UsageError(
            f"{prober.solver.name} does not read its standard input, so no graph can be put to it. "
            "If it reads a file, name that with --input-file"
        )
