"""The verdicts on a case, on a run, and on how a cost grows."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    """What became of one case."""

    PASSED = "passed"
    NOT_APPLICABLE = "not applicable"  # outside the input that the solver accepts
    NOT_REACHED = "not reached"  # too large for the solver
    WRONG_MEDIANS = "wrong-medians"
    WRONG_COST = "wrong-cost"
    WRONG_SUMS = "wrong-sums"
    WRONG_ANSWER = "wrong-answer"  # in any other part, or to another question
    EXCEPTION = "exception"
    CRASH = "crash"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    OUTPUT_FLOOD = "output-flood"
    GARBAGE = "garbage"
    ACCEPTED_INVALID = "accepted-invalid"

    @property
    def is_failure(self) -> bool:
        return self not in (Verdict.PASSED, Verdict.NOT_APPLICABLE, Verdict.NOT_REACHED)

    @property
    def is_wrong_answer(self) -> bool:
        return self in (Verdict.WRONG_MEDIANS, Verdict.WRONG_COST, Verdict.WRONG_SUMS, Verdict.WRONG_ANSWER)

    @property
    def is_limit(self) -> bool:
        """Whether the solver was stopped at a limit, which takes seconds and ends its process."""
        return self in (Verdict.TIMEOUT, Verdict.MEMORY, Verdict.OUTPUT_FLOOD)


class Status(StrEnum):
    """What became of a run. A failure outranks an unfinished run, since no later case could undo it."""

    PASSED = "PASSED"
    INCOMPLETE = "INCOMPLETE"
    MISMATCH = "MISMATCH"  # wrong, if it answers the question that was assumed
    FAILED = "FAILED"

    @property
    def is_wrong(self) -> bool:
        return self in (Status.MISMATCH, Status.FAILED)

    @classmethod
    def worst(cls, found: Iterable["Status"]) -> "Status":
        return max(found, key=list(cls).index)


class Growth(StrEnum):
    LINEAR = "linear"
    N_LOG_N = "n log n"
    QUADRATIC = "quadratic"
    CUBIC = "cubic"
    WORSE_THAN_LINEAR = "worse than linear"  # certainly steeper than n log n, but in none of these classes
    OTHER = "other"  # what stored runs may have in place of WORSE_THAN_LINEAR
    INCONCLUSIVE = "inconclusive"


# A class is given when the exponent's whole interval lies in its window. Lower-order terms pull an
# exponent down, and caches push that of time up.
EXPONENT_WINDOWS = {Growth.QUADRATIC: (1.7, 2.4), Growth.CUBIC: (2.6, 3.5)}
