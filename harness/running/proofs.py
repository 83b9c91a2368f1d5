"""The file in which ``check`` remembers the interface that it has proven for a solver."""

import os
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from cactus_median.graphs import GraphError
from cactus_median.harness.detection.detect import Proof
from cactus_median.harness.interfaces.input_function import names_a_function
from cactus_median.harness.running.config import Entry, read_options
from cactus_median.harness.settings import INTERFACE_OPTIONS, Settings
from cactus_median.harness.solvers.from_settings import interface_of
from cactus_median.reports.storage import FORMAT, read_record, write_json

_FILE = ".interface"  # replay passes over hidden files


class _ProofRecord(Struct):
    solver: str  # with its whole path, since solvers of one name share a folder
    options: dict[str, str | int]
    takes_cycles: bool
    ones: list[str]
    format: int = FORMAT


def remember_proof(folder: Path, solver: str, proof: Proof) -> None:
    options = {name: str(v) if isinstance(v, str) else v for name, v in proof.interface.options().items()}
    record = _ProofRecord(os.path.abspath(solver), options, proof.takes_cycles, sorted(proof.ones))
    write_json(folder / _FILE, record)


def remembered_proof(folder: Path, entry: Entry) -> Proof | None:
    """None if there is none for this solver, if it is damaged, or if a flag says otherwise."""
    settings = entry.settings
    if entry.name == "lambda":  # a name that any function may have
        return None
    with suppress(GraphError):
        record = read_record(folder / _FILE, _ProofRecord)
        stored = read_options(
            {name: value for name, value in record.options.items() if name in INTERFACE_OPTIONS}
        )
        given = {name: value for name in INTERFACE_OPTIONS if (value := getattr(settings, name)) is not None}
        # A writer of inputs is code, which only the user may name.
        names_code = names_a_function(stored.get("input", "")) and "input" not in given
        if (
            record.solver == os.path.abspath(entry.name)
            and given.items() <= stored.items()
            and not names_code
        ):
            kind = "program" if settings.source or settings.command else "function"
            interface = interface_of(Settings(**stored | given, timeout=settings.timeout), kind)
            return Proof(interface, record.takes_cycles, frozenset(record.ones))
    return None
