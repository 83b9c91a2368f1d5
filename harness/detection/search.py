"""Choose among the ways to call a solver.

Guesses come in the order of their evidence, which needs no answers: a function's signature, or how much a
program reads. The search stops at one that is right on every probe. It also stops where the evidence drops,
if a guess so far fits, so right values never overrule a signature. The best few are then compared in full.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from cactus_median.harness.detection.guess import Guess
from cactus_median.harness.detection.layouts import program_guesses
from cactus_median.harness.detection.prober import Prober
from cactus_median.harness.detection.scope import needs_parents_first
from cactus_median.harness.detection.signatures import function_guesses
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.problems.comparing import first_difference
from cactus_median.harness.problems.words import values_in
from cactus_median.reports.verdicts import Verdict

_COMPARED = 12  # guesses
# Seconds of calls. The short limit holds once there is a guess to fall back on,
# and for calls that give out slowly.
_SHORT_SEARCH, _LONG_SEARCH = 3.0, 60.0
_ROUNDING = 1e-6


def best_guess(prober: Prober, favoured: Guess | None = None) -> Guess:
    """The guess that best explains the replies. Of equal ones, that with the call of ``favoured``."""

    def is_promising(guess: Guess) -> bool:
        return (guess.hits or guess.fits) and guess.is_proven

    def is_sound(guess: Guess) -> bool:
        return is_promising(guess) and guess.answers_each and not needs_parents_first(guess)

    def misses(guess: Guess) -> float:
        return sum(map(bool, guess.failures(guess.checked))) / len(guess.checked)

    def measured(guess: Guess) -> float:
        """The score from how much a program reads. A function has none, as its names may mislead.

        A usual layout that is read almost exactly scores the same as a rare one that is read exactly.
        """
        return max(guess.evidence + guess.cues, 0.5) if prober.is_program and guess.evidence else 0

    def first_rank(guess: Guess) -> tuple[float, ...]:
        facts = is_promising(guess), measured(guess), guess.fits, int(guess.evidence), guess.answers
        return *facts, guess.cues, guess.reach, guess.evidence

    def rank(guess: Guess) -> tuple[float, ...]:
        """Each key breaks the ties of those above it. A greater value is better."""
        answered = 0 if guess.takes_numbers_for_ids else len(guess.answered(guess.trees))
        unreadable = sum(
            each.verdict is Verdict.GARBAGE for each in guess.failures(guess.tiny) if each and guess.reach
        )
        return (
            is_sound(guess),
            guess.is_proven,  # its values are right beyond chance
            measured(guess),
            guess.is_invariant,  # its answer does not depend on the order of the edges or the ids
            (int(guess.evidence) + guess.fits) * (not prober.is_program),  # a function's signature agrees
            -misses(guess) * guess.is_proven,
            prober.counts_from_one and guess.call.first_id == 1,  # the source suggests ids from 1
            answered > 0,
            guess.cues,
            (1 + guess.invariance) * (answered > 0 and guess.fits),
            -misses(guess) * (answered > 0),
            answered,
            -unreadable,  # ids out of range on tiny graphs show the wrong first id
            guess.reach,  # a function runs more of its lines
            favoured is not None and guess.call.convention == favoured.call.convention,
            guess.evidence,
            answered > 0 and guess.domain.length_range is not None,  # it does as well without lengths
        )

    tried = _search(prober, is_sound, lambda guess: not misses(guess))
    if is_sound(tried[-1]) and not misses(tried[-1]):
        return tried[-1]
    tried.sort(key=first_rank, reverse=True)
    best = max(_while_affordable(tried[:_COMPARED], prober), key=rank)
    if not best.is_proven and prober.start_afresh_if_stateful(best.call, best.trees[1]):
        return best_guess(prober, favoured and replace(favoured))
    return best


def best_guess_for_oracle(oracle: Prober, solver: Prober) -> Guess:
    """For the user's own question, whose right answers only the oracle knows.

    Raises UsageError if its replies follow the graph under no input.
    """

    def agreement(guess: Guess) -> int:
        count = 0
        for graph in guess.trees:
            pair = guess.say(graph), solver.say(guess.call, graph)
            if not any(isinstance(said, ExecutionError) for said in pair):
                first, second = map(values_in, pair) if oracle.is_program else pair
                count += first_difference(first, second, _ROUNDING) is None
        return count

    def is_sound(guess: Guess) -> bool:
        return guess.fits and guess.answers_each and agreement(guess) > 0

    tried = _search(oracle, is_sound, lambda g: g.is_invariant and agreement(g) == len(g.trees))
    if oracle.settings.input is None and not any(guess.fits for guess in tried):
        raise UsageError(
            f"under no usual input do the answers of {oracle.solver.name} follow the graph: give --input"
        )
    return max(
        [guess for guess in tried if guess.fits] or [each for each in tried if each.answers] or tried,
        key=lambda g: (is_sound(g), agreement(g), g.invariance, g.domain.length_range is not None),
    )


def _search(
    prober: Prober, is_sound: Callable[[Guess], bool], is_right: Callable[[Guess], bool]
) -> list[Guess]:
    """The guesses that were tried, in order."""
    tried: list[Guess] = []
    sound: Guess | None = None
    has_fit = has_fallback = False
    for guess in _usable(prober):
        if has_fit and guess.evidence < tried[-1].evidence:
            break
        # Each try of a program costs a start, so only the other first id is compared with a sound one.
        if sound and prober.is_program and guess.call.options()["input"] != sound.call.options()["input"]:
            break
        is_likeliest = not tried or guess.evidence == tried[0].evidence > 0
        spent = prober.seconds if has_fallback else prober.seconds_lost
        if not is_likeliest and (spent > _SHORT_SEARCH or prober.seconds > _LONG_SEARCH):
            break
        tried.append(guess)
        if is_sound(guess):
            if is_right(guess):
                break
            sound = guess
        has_fit = has_fit or guess.fits or sound is not None
        has_fallback = has_fallback or guess.is_invariant or (guess.evidence > 0 and guess.answers)
    return tried


def _usable(prober: Prober) -> Iterator[Guess]:
    """The guesses whose input can hold the ranges that the user gave."""
    if prober.is_program:
        guesses: Iterable[Guess] = sorted(program_guesses(prober), key=lambda guess: -guess.evidence)
    else:
        guesses = function_guesses(prober)
    refusal: UsageError | None = UsageError(f"{prober.solver.name} takes no arguments, so it takes no graph")
    for guess in guesses:
        try:
            _ = guess.domain
        except UsageError as error:
            refusal = refusal and error
        else:
            refusal = None
            yield guess
    if refusal:
        raise refusal


def _while_affordable(guesses: list[Guess], prober: Prober) -> Iterator[Guess]:
    for guess in guesses:
        yield guess
        if prober.seconds > 2 * _SHORT_SEARCH:
            return
