from collections import deque


def _shortest_paths(graph, start):
    dist = {start: 0}
    queue = deque([start])
    waiting = {start}
    while queue:
        node = queue.popleft()
        waiting.remove(node)
        for other, length in graph[node].items():
            candidate = dist[node] + length
            if other not in dist or candidate < dist[other]:
                dist[other] = candidate
                if other not in waiting:
                    waiting.add(other)
                    queue.append(other)
    return dist


def locate_facility(graph, demands):
    """Return the best node and its total weighted distance."""
    totals = {}
    for node in graph:
        dist = _shortest_paths(graph, node)
        totals[node] = sum(demands[v] * dist[v] for v in graph)
    best = min(totals, key=totals.get)
    return {"median": best, "cost": totals[best]}
