from collections import defaultdict
from typing import List


class Solution:
    def sumOfDistancesInTree(self, n: int, edges: List[List[int]]) -> List[int]:
        graph = defaultdict(list)
        for a, b in edges:
            graph[a].append(b)
            graph[b].append(a)
        count = [1] * n
        ans = [0] * n

        def dfs(node, parent):
            for child in graph[node]:
                if child != parent:
                    dfs(child, node)
                    count[node] += count[child]
                    ans[node] += ans[child] + count[child]

        def reroot(node, parent):
            for child in graph[node]:
                if child != parent:
                    ans[child] = ans[node] + n - 2 * count[child]
                    reroot(child, node)

        dfs(0, -1)
        reroot(0, -1)
        return ans
