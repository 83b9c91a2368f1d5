"""An accepted solution."""

from __future__ import annotations

import sys

from cactus_median.harness.export.standalone.reading import Rules, read_instances
from cactus_median.harness.export.standalone.solving import Solution
from cactus_median.harness.problems.words import write_output


def main(rules: Rules) -> int:
    for instance in read_instances(sys.stdin.read(), rules):
        solution = Solution(instance, rules)
        values = {word.name: word.part.right(instance, solution) for line in rules.lines for word in line}
        sys.stdout.write(write_output(rules.lines, values, rules.first_id))
    return 0
