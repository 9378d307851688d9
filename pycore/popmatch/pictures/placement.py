"""Where the nodes of a connected graph go. networkx decides, and is imported only here.

Nothing is random, and nothing needs scipy, which the browser lacks.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import NDArray

from popmatch.base.progress import Progress, Steps

if TYPE_CHECKING:
    import networkx

_ALL_PAIRS: Final = 120
_SPRINGS: Final = 499
"""From 500 nodes on, networkx's springs need scipy."""
_PAIRS_A_STEP: Final = 1_500_000
_ITERATIONS: Final = (48, 100)
_SPOKES: Final = 10
"""A hub has room for this many links of length 1. More must be longer."""
_BEND: Final = 0.6
"""Shrinking long distances bends a long path into an arc, which fits a page better than a line."""


def place_steps(nodes: int, links: Sequence[tuple[int, int]]) -> Steps[NDArray[np.complex128]]:
    """A point for each node, with linked nodes about 1 apart."""
    if nodes < 3:
        return np.arange(nodes, dtype=np.complex128)
    import networkx

    graph: networkx.Graph[int] = networkx.Graph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(links)
    *_, (outermost, *_) = networkx.bfs_layers(graph, [0])
    places: dict[int, Any]
    if nodes > _SPRINGS:
        places = _layers(graph, outermost)
    else:
        # In depth-first order round a circle, a tree or a cycle starts without any crossing.
        ring = networkx.empty_graph(networkx.dfs_preorder_nodes(graph, outermost))
        places = networkx.circular_layout(ring, scale=nodes**0.5 / 2)
        springs = _all_pairs(graph) if nodes <= _ALL_PAIRS else graph
        least, most = _ITERATIONS
        iterations = min(max(_PAIRS_A_STEP // nodes**2, least // 4), most)
        for done in range(0, least, iterations):
            yield Progress("laying out", done / least)
            # Springs magnify the last digits, which differ between platforms. So the start is
            # rounded, and made lopsided lest those digits decide which way a symmetry breaks.
            start: Any = {
                node: (place.astype(float) + node * 0.618 % 1 / 10).round(3)
                for node, place in places.items()
            }
            places = networkx.spring_layout(
                springs, k=1, pos=start, iterations=iterations, scale=None, seed=0
            )
    points = np.array([complex(*places[node]) for node in range(nodes)])
    ends = np.array(links)
    return np.asarray(points / np.median(abs(points[ends[:, 0]] - points[ends[:, 1]])))


def levelled(points: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """The points round 0, turned so that their long axis lies across with the first on the left."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    return np.asarray(-points if points[0].real > 1e-6 else points)


def _all_pairs(graph: "networkx.Graph[int]") -> "networkx.Graph[int]":
    """Springs that keep every two nodes as far apart on the page as they are in the graph.

    A spring of weight d⁻³ balances the nodes' repulsion at length d, with a stiffness of d⁻².
    That is the layout of Kamada and Kawai, whose own function needs scipy.
    """
    import networkx

    degrees = dict(graph.degree)

    def length(one: int, other: int, _: object) -> float:
        return max(abs(degrees[one] - degrees[other]) / _SPOKES, 1)

    springs: networkx.Graph[int] = networkx.Graph()
    springs.add_nodes_from(graph)
    springs.add_weighted_edges_from(
        (one, other, (2.1 * (way / 2) ** _BEND if way >= 2 else way) ** -3)
        for one, distances in networkx.all_pairs_dijkstra_path_length(graph, weight=length)
        for other, way in distances.items()
        if one < other
    )
    return springs


def _layers(graph: "networkx.Graph[int]", root: int) -> dict[int, Any]:
    """Columns by the distance from `root`, which takes linear time."""
    import networkx

    layered: networkx.Graph[int] = networkx.Graph()
    for depth, layer in enumerate(networkx.bfs_layers(graph, [root])):
        layered.add_nodes_from(layer, subset=depth)
    return dict(networkx.multipartite_layout(layered))
