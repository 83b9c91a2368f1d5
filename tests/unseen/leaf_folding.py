from collections import deque


def one_median(tree, demand):
    """Fold leaves into their neighbours until one holds half the demand."""
    load = dict(demand)
    total = sum(load.values())
    degree = {v: len(tree[v]) for v in tree}
    leaves = deque(v for v in tree if degree[v] <= 1)
    removed = set()
    while True:
        leaf = leaves.popleft()
        if 2 * load[leaf] >= total:
            return leaf
        removed.add(leaf)
        for other in tree[leaf]:
            if other not in removed:
                load[other] += load[leaf]
                degree[other] -= 1
                if degree[other] == 1:
                    leaves.append(other)
