from dataclasses import dataclass

import networkx as nx


@dataclass
class MedianResult:
    medians: list
    cost: int


def weighted_median(G):
    """1-median of G: edges carry 'length', nodes carry 'demand'."""
    demand = dict(G.nodes(data="demand", default=1))
    score = {}
    for source, dist in nx.all_pairs_dijkstra_path_length(G, weight="length"):
        score[source] = sum(demand[v] * d for v, d in dist.items())
    cost = min(score.values())
    medians = sorted(v for v, s in score.items() if s == cost)
    return MedianResult(medians=medians, cost=cost)
