"""The Hasse and the Dynkin diagram as NetworkX graphs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from weylcub.base.libraries import networkx
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight


def hasse_graph(
    rs: RootData, weights: Sequence[Weight], covers: Sequence[tuple[Weight, Weight]]
) -> networkx.DiGraph:
    """Return a `DiGraph` of weights, with edges from higher to lower."""
    graph = networkx.DiGraph(algebra=rs.name, numbering=rs.numbering)
    graph.add_nodes_from((weight, {"m_degree": rs.m_degree(weight)}) for weight in weights)
    graph.add_edges_from(covers)
    return graph


def dynkin_graph(rs: RootData) -> networkx.Graph:
    """Return a `Graph` on 1, …, n. Nodes have `short` and `mark`, and edges have `lines`."""
    graph = networkx.Graph(algebra=rs.name, numbering=rs.numbering)
    for i, row in enumerate(rs.cartan):
        graph.add_node(i + 1, short=rs.short[i], mark=rs.marks[i])
        graph.add_edges_from(
            (j + 1, i + 1, {"lines": row[j] * rs.cartan[j][i]}) for j in range(i) if row[j]
        )
    return graph


def hasse_below(rs: RootData, tops: Iterable[Weight]) -> networkx.DiGraph:
    """Return the Hasse diagram of all that lies at or below some weights."""
    seen = set[Weight]()
    edges = []
    new = set(tops)
    while new:
        seen |= new
        new_edges = list(dominance.covers(rs, list(new)))
        edges += new_edges
        new = {lower for _, lower in new_edges} - seen
    graph = networkx.DiGraph()
    graph.add_nodes_from(seen)
    graph.add_edges_from(edges)
    return graph
