def distance_sums(n, edges, weight):
    """Weighted distance sum of every vertex of a tree, by rerooting."""
    adj = [[] for _ in range(n)]
    for u, v, w in edges:
        adj[u].append((v, w))
        adj[v].append((u, w))
    sub = list(weight)
    depth = [0] * n
    ans = [0] * n
    total = sum(weight)

    def collect(u, parent):
        for v, w in adj[u]:
            if v != parent:
                depth[v] = depth[u] + w
                collect(v, u)
                sub[u] += sub[v]

    def push(u, parent):
        for v, w in adj[u]:
            if v != parent:
                ans[v] = ans[u] + (total - 2 * sub[v]) * w
                push(v, u)

    collect(0, -1)
    ans[0] = sum(d * x for d, x in zip(depth, weight))
    push(0, -1)
    return ans
