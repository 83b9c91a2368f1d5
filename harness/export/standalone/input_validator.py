"""Check the input on stdin, to the last space. Exits with 42 if it is valid, and 43 if not."""

from __future__ import annotations

import re
import sys
from typing import Any

from cactus_median.harness.export.standalone.reading import (
    Instance,
    Rules,
    instances_in,
    read_instances,
    require,
)
from cactus_median.harness.export.standalone.solving import blocks_of, is_cycle, neighbours_of


def check_input(text: str, rules: Rules) -> None:
    number = r"(?:0|-?[1-9][0-9]*)" if rules.integers else r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+|/[1-9][0-9]*)?"
    is_number = re.compile(number).fullmatch
    require(text.endswith("\n"), "the input does not end with a newline")
    for index, row in enumerate(text.split("\n"), 1):
        if row and not all(map(is_number, row.split(" "))):
            raise ValueError(f"line {index} is not plain numbers with one space between them")
    instances = read_instances(text, rules)
    require(sum(len(each.weights) for each in instances) <= rules.most_vertices, "the sum of n is too large")
    for instance in instances:
        check_numbers(instance, rules)
        check_structure(instance, rules)


def is_within(values: list[Any], low: int | None, high: int | None) -> bool:
    return not values or ((low is None or low <= min(values)) and (high is None or max(values) <= high))


def check_numbers(instance: Instance, rules: Rules) -> None:
    lengths = [length for _, _, length in instance.edges]
    require(is_within(instance.weights, *rules.weight_range), "a weight is out of range")
    require(is_within(lengths, *rules.length_range), "a length is out of range")
    if rules.fits_int64:
        total, mass = sum(lengths), sum(map(abs, instance.weights))
        require(total <= 2**59 and total * mass <= 2**61, "the lengths and weights add up to too much")


def check_structure(instance: Instance, rules: Rules) -> None:
    neighbours = neighbours_of(instance)
    is_simple = sum(map(len, neighbours)) == 2 * len(instance.edges)
    require(is_simple or rules.multigraph, "there is a loop or a repeated edge")
    for block in blocks_of(neighbours):
        if rules.family != "general" and len(block) > 2:
            require(len(block) <= rules.max_cycle, "a cycle is too long")
            require(rules.family == "4-block" or is_cycle(block, neighbours), "two cycles share an edge")


def main(rules: Rules) -> int:
    given = sys.stdin.buffer.read()
    try:
        if rules.recorded is None:
            check_input(given.decode("ascii"), rules)
        else:
            instances_in(given, rules)
    except ValueError as error:
        print(error, file=sys.stderr)
        return 43
    return 42
