INF = float("inf")


def best_location(matrix, population):
    """matrix[i][j] is the road length, or inf where there is no road."""
    n = len(matrix)
    dist = [list(row) for row in matrix]
    for i in range(n):
        dist[i][i] = 0
    for k in range(n):
        for i in range(n):
            via = dist[i][k]
            if via == INF:
                continue
            row = dist[i]
            for j, rest in enumerate(dist[k]):
                if via + rest < row[j]:
                    row[j] = via + rest

    best, best_cost = -1, INF
    for i in range(n):
        cost = sum(dist[i][j] * population[j] for j in range(n))
        if cost < best_cost:
            best, best_cost = i, cost
    return best, best_cost
