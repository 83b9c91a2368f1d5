"""Weighted distance sums on bridges and cycles of any length, in time linear in their size.

Round a cycle, a vertex reaches an arc of the others directly and the rest the other way round. Both ends
of that arc only move forward, so prefix sums of weight and of weight × position give each sum in O(1).
"""

from cactus_median.graphs.engines import Vector
from cactus_median.solver.arithmetic import add
from cactus_median.solver.blocks.decomposition import BRIDGE, CYCLE


def bridge_and_cycle_sums(
    first: Vector,
    block_type: Vector,
    to_previous: Vector,
    closing: Vector,
    subtree_weights: Vector,
    position: Vector,
    weight_to: Vector,
    moment_to: Vector,
) -> None:
    """Overwrite the lengths with local sums: to_previous for members, and closing for cut vertices.

    method.py defines these. The last three vectors are scratch space for the prefix sums of the longest
    cycle, with its cut vertex at index 0.
    """
    member_sums, cut_sums, zero = to_previous, closing, to_previous[0]
    for block in range(len(block_type)):
        start = first[block]
        if block_type[block] == BRIDGE:
            cut_sums[block] = to_previous[start] * subtree_weights[start]
            member_sums[start] = to_previous[start] * (subtree_weights[0] - subtree_weights[start])
        elif block_type[block] == CYCLE:
            last = first[block + 1] - start
            along = along_error = weight = weight_error = moment = moment_error = zero
            for i in range(1, last + 1):
                along, along_error = add(along, along_error, to_previous[start + i - 1])
                position[i] = along + along_error
                weight, weight_error = add(weight, weight_error, subtree_weights[start + i - 1])
                moment, moment_error = add(moment, moment_error, subtree_weights[start + i - 1] * position[i])
                weight_to[i], moment_to[i] = weight + weight_error, moment + moment_error
            cycle_length = position[last] + closing[block]
            outside = subtree_weights[0] - weight_to[last]
            behind = ahead = 0  # the members after `behind`, up to `ahead`, are reached directly
            for i in range(last + 1):
                here = position[i]
                while behind < i and 2 * (here - position[behind + 1]) > cycle_length:
                    behind += 1
                while ahead < last and 2 * (position[ahead + 1] - here) <= cycle_length:
                    ahead += 1
                total = (cycle_length - here) * weight_to[behind] + moment_to[behind]
                total += here * (weight_to[i] - weight_to[behind]) - (moment_to[i] - moment_to[behind])
                total += (moment_to[ahead] - moment_to[i]) - here * (weight_to[ahead] - weight_to[i])
                beyond = weight_to[last] - weight_to[ahead]
                total += (cycle_length + here) * beyond - (moment_to[last] - moment_to[ahead])
                if i == 0:
                    cut_sums[block] = total
                else:
                    member_sums[start + i - 1] = total + outside * min(here, cycle_length - here)
