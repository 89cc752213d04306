"""The Hasse and the Dynkin diagram as NetworkX graphs."""

from collections.abc import Sequence
from typing import Any

from weylcub.roots.data import RootData, Weight


def hasse_graph(
    rs: RootData, weights: Sequence[Weight], covers: Sequence[tuple[Weight, Weight]]
) -> Any:
    """Return a `DiGraph` of weights, with edges from higher to lower."""
    import networkx

    graph = networkx.DiGraph(algebra=rs.name, numbering=rs.numbering)
    graph.add_nodes_from((weight, {"m_degree": rs.m_degree(weight)}) for weight in weights)
    graph.add_edges_from(covers)
    return graph


def dynkin_graph(rs: RootData) -> Any:
    """Return a `Graph` on 1, …, n. Nodes have `short` and `mark`, and edges have `lines`."""
    import networkx

    graph = networkx.Graph(algebra=rs.name, numbering=rs.numbering)
    for i, row in enumerate(rs.cartan):
        graph.add_node(i + 1, short=rs.short[i], mark=rs.marks[i])
        graph.add_edges_from(
            (j + 1, i + 1, {"lines": row[j] * rs.cartan[j][i]}) for j in range(i) if row[j]
        )
    return graph
