INF = float("inf")


def best_location(graph, population):
    n = len(graph)
    dist = [list(row) for row in graph]
    for i in range(n):
        dist[i][i] = 0
    for k in range(n):
        row_k = dist[k]
        reachable = [j for j in range(n) if row_k[j] != INF]
        for row in dist:
            via = row[k]
            if via == INF:
                continue
            for j in reachable:
                if via + row_k[j] < row[j]:
                    row[j] = via + row_k[j]
    totals = [sum(d * p for d, p in zip(row, population)) for row in dist]
    best = min(range(n), key=totals.__getitem__)
    return best, totals[best]
