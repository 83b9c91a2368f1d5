import heapq


def _dijkstra(adj, start):
    dist = {}
    heap = [(0, start)]
    while heap:
        d, u = heapq.heappop(heap)
        if u in dist:
            continue
        dist[u] = d
        for v, length in adj[u]:
            if v not in dist:
                heapq.heappush(heap, (d + length, v))
    return dist


def find_medians(n, adj, w):
    best, result = float("inf"), []
    for u in range(1, n + 1):
        cost = sum(w[v] * d for v, d in _dijkstra(adj, u).items())
        if cost < best:
            best, result = cost, [u]
        elif cost == best:
            result.append(u)
    return best, result
