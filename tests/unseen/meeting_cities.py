def meetingCities(tree_nodes, tree_from, tree_to, tree_length, people):
    adj = [[] for _ in range(tree_nodes + 1)]
    for a, b, c in zip(tree_from, tree_to, tree_length):
        adj[a].append((b, c))
        adj[b].append((a, c))

    best = None
    result = []
    for city in range(1, tree_nodes + 1):
        total = 0
        stack = [(city, 0, 0)]
        while stack:
            cur, prev, dist = stack.pop()
            total += people[cur - 1] * dist
            for nxt, c in adj[cur]:
                if nxt != prev:
                    stack.append((nxt, cur, dist + c))
        if best is None or total < best:
            best = total
            result = [city]
        elif total == best:
            result.append(city)
    return result
