import heapq


def _dijkstra(graph, source):
    dist = [None] * len(graph)
    heap = [(0, source)]
    while heap:
        d, u = heapq.heappop(heap)
        if dist[u] is not None:
            continue
        dist[u] = d
        for v, length in graph[u]:
            if dist[v] is None:
                heapq.heappush(heap, (d + length, v))
    return dist


def find_medians(n, edges, weights):
    """Return (list of medians, minimum cost)."""
    graph = [[] for _ in range(n)]
    for u, v, length in edges:
        graph[u].append((v, length))
        graph[v].append((u, length))
    totals = []
    for u in range(n):
        dist = _dijkstra(graph, u)
        totals.append(sum(w * d for w, d in zip(weights, dist)))
    best = min(totals)
    return [u for u in range(n) if totals[u] == best], best
