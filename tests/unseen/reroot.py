def solve(n, adj, w):
    # vertices are 1..n; adj[0] and w[0] are unused
    par = [0] * (n + 1)
    up = [0] * (n + 1)
    order = [1]
    for u in order:
        for v, c in adj[u]:
            if v != par[u]:
                par[v] = u
                up[v] = c
                order.append(v)

    sub = list(w)
    dp = [0] * (n + 1)
    for v in reversed(order[1:]):
        sub[par[v]] += sub[v]
        dp[1] += sub[v] * up[v]
    for v in order[1:]:
        dp[v] = dp[par[v]] + (sub[1] - 2 * sub[v]) * up[v]

    return min(dp[1:])
