def minCost(N, A, B, C, P):
    g = [[] for _ in range(N + 1)]
    for a, b, c in zip(A, B, C):
        g[a].append((b, c))
        g[b].append((a, c))
    par = [0] * (N + 1)
    up = [0] * (N + 1)
    order = [1]
    for x in order:
        for y, c in g[x]:
            if y != par[x]:
                par[y] = x
                up[y] = c
                order.append(y)
    # the lighter side of each edge crosses it
    cnt = [0] + list(P)
    tot = sum(P)
    ans = 0
    for x in reversed(order):
        ans += up[x] * min(cnt[x], tot - cnt[x])
        cnt[par[x]] += cnt[x]
    return ans
