from collections import defaultdict
from typing import List


class Solution:
    def findMedianNodes(self, n: int, edges: List[List[int]]) -> List[int]:
        graph = defaultdict(list)
        for a, b in edges:
            graph[a].append(b)
            graph[b].append(a)
        res = []

        def dfs(node, prev):
            size, biggest = 1, 0
            for nxt in graph[node]:
                if nxt != prev:
                    s = dfs(nxt, node)
                    size += s
                    biggest = max(biggest, s)
            if max(biggest, n - size) <= n // 2:
                res.append(node)
            return size

        dfs(0, -1)
        return sorted(res)
