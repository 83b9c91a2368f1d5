from collections import deque


def tree_median(tree, weight):
    """Fold leaves into their neighbours until one holds half the weight.

    tree maps each vertex to its neighbours. Lengths do not affect the answer.
    """
    load = dict(weight)
    total = sum(load.values())
    degree = {v: len(tree[v]) for v in tree}
    leaves = deque(v for v in tree if degree[v] <= 1)
    removed = set()
    while True:
        v = leaves.popleft()
        if 2 * load[v] >= total:
            return v
        removed.add(v)
        for u in tree[v]:
            if u not in removed:
                load[u] += load[v]
                degree[u] -= 1
                if degree[u] == 1:
                    leaves.append(u)
