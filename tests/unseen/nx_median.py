import networkx as nx


def weighted_median(G, length="length", demand="demand"):
    """Return the median set of a connected graph.

    Parameters
    ----------
    G : networkx.Graph
    length, demand : str
        Names of the edge and node attributes. Missing values count as 1.
    """
    status = {}
    for source, dist in nx.all_pairs_dijkstra_path_length(G, weight=length):
        status[source] = sum(
            G.nodes[v].get(demand, 1) * d for v, d in dist.items()
        )
    lowest = min(status.values())
    return {v for v, s in status.items() if s == lowest}
