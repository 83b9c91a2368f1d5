from dataclasses import dataclass


@dataclass
class MedianResult:
    medians: list
    cost: int
    sums: dict


def cactus_median(graph, weights):
    """Rerooting over the blocks of a cactus; a bridge is a ring of two."""
    root = next(iter(graph))
    parent, depth, blocks, on_cycle = {root: None}, {root: 0}, [], set()
    closing = {}

    def visit(u):
        for v in graph[u]:
            if v not in parent:
                parent[v], depth[v] = u, depth[u] + 1
                visit(v)
                if v in closing:
                    blocks.append(closing[v])
                elif v not in on_cycle:
                    blocks.append([u, v])
            elif depth[v] < depth[u] - 1:
                ring = [u]
                while ring[-1] != v:
                    on_cycle.add(ring[-1])
                    ring.append(parent[ring[-1]])
                closing[ring[-2]] = ring[::-1]

    visit(root)
    below, total = dict(weights), sum(weights.values())
    sums, shifts = {root: 0}, []
    for ring in blocks:
        pos = [0]
        for a, b in zip(ring, ring[1:] + ring[:1]):
            pos.append(pos[-1] + graph[a][b])
        around = pos.pop()
        mass = [below[v] for v in ring[1:]]
        below[ring[0]] += sum(mass)
        mass.insert(0, total - sum(mass))
        local = [sum(m * min(abs(p - q), around - abs(p - q))
                     for m, q in zip(mass, pos)) for p in pos]
        sums[root] += local[0]
        shifts.append((ring, local))
    for ring, local in reversed(shifts):
        for v, value in zip(ring[1:], local[1:]):
            sums[v] = sums[ring[0]] + value - local[0]
    cost = min(sums.values())
    return MedianResult(sorted(v for v in sums if sums[v] == cost), cost, sums)
