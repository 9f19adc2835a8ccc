"""Graph layout for nodes that have no coordinates, so that page distances follow road distances.

Pivot MDS (Brandes and Pich, 2006) gives the outline, and majorization of a stress that counts
only roads and pivots (after Ortmann, Klimenta and Brandes, 2016) untangles it.
"""

from collections.abc import Callable, Sequence

import numpy as np

from byway.sim.roads.sparse import SparseGraph
from byway.support.arrays import Floats, Ints

MOST_PIVOTS = 100
MOST_PAIRS = 120_000  # of a node and a pivot, which bounds the time that a round takes
FEWEST_PIVOTS = 12
ROUNDS = 80
SHORTEST_SHARE = 0.2  # of the median road, so that no two nodes fall together


Distances = Callable[[int], Floats]  # from one node to every node


def lay_out_roads(nodes: int, ends: Sequence[tuple[int, int]], lengths: Sequence[float]) -> Floats:
    """Return coordinates, (nodes, 2), for a road network."""
    joined = np.array(ends, dtype=np.int64).reshape(-1, 2)
    positive = [length for length in lengths if length > 0] or [1.0]
    drawn = np.maximum(np.array(lengths) / np.median(positive), SHORTEST_SHARE)
    arcs = [(start, end, road) for road, (start, end) in enumerate(ends)]
    graph = SparseGraph(nodes, arcs, drawn.tolist())
    return _lay_out(nodes, graph.around, joined, drawn)


def lay_out_points(nodes: int, distances_from: Distances) -> Floats:
    """Return coordinates, (nodes, 2), for points with a distance between every two."""
    return _lay_out(nodes, distances_from, np.empty((0, 2), np.int64), np.empty(0))


def _lay_out(nodes: int, distances_from: Distances, ends: Ints, lengths: Floats) -> Floats:
    if nodes < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:nodes]
    pivots, distances = _choose_pivots(nodes, distances_from)
    points = _majorize_stress(_pivot_mds(distances, pivots), pivots, distances, ends, lengths)
    points -= points.mean(axis=0)
    # Turned to lie along the page, and always the same way round.
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    return np.asarray(points * np.where(points[0] > 0, -1, 1))


def _choose_pivots(nodes: int, distances_from: Distances) -> tuple[Ints, Floats]:
    """Return pivots, each the node furthest from those before, and distances (nodes, pivots)."""
    pivots, rows, nearest = [], [], np.full(nodes, np.inf)
    for _ in range(min(nodes, MOST_PIVOTS, max(FEWEST_PIVOTS, MOST_PAIRS // nodes))):
        pivots.append(int(nearest.argmax()))
        rows.append(distances_from(pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
        nearest[pivots[-1]] = -1
    distances = np.array(rows).T
    furthest = distances[np.isfinite(distances)].max() or 1.0
    # Components that no road joins are set a little further apart than anything else.
    return np.array(pivots), np.clip(distances, furthest * 1e-4, furthest * 1.2)


def _pivot_mds(distances: Floats, pivots: Ints) -> Floats:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    eigenvalues, axes = np.linalg.eigh(centred.T @ centred)
    scales = np.maximum(eigenvalues[-2:], eigenvalues[-1] * 1e-9 + 1e-300) ** 0.25
    points = centred @ axes[:, -2:] / scales
    apart = np.linalg.norm(points[:, None] - points[pivots], axis=-1)
    points *= distances.sum() / (apart.sum() or 1.0)
    # Nodes that are alike would otherwise stay on one spot.
    jitter = np.random.default_rng(0).normal(size=points.shape)
    return np.asarray(points + jitter * distances.mean() * 1e-3)


def _majorize_stress(
    start: Floats, pivots: Ints, distances: Floats, ends: Ints, lengths: Floats
) -> Floats:
    nodes = len(start)
    # A pivot pulls for all the nodes that it stands for.
    shares = np.bincount(distances.argmin(axis=1), minlength=len(pivots)).clip(min=1)
    one = np.concatenate([np.repeat(np.arange(nodes), len(pivots)), ends[:, 0], ends[:, 1]])
    other = np.concatenate([np.tile(pivots, nodes), ends[:, 1], ends[:, 0]])
    wanted = np.concatenate([distances.ravel(), lengths, lengths])
    near = np.minimum(1.0, distances / np.median(distances))
    pulls = np.concatenate([np.maximum(1.0, shares * near).ravel(), np.ones(2 * len(lengths))])
    weights = pulls / wanted**2 * (one != other)
    totals = np.bincount(one, weights, nodes)
    points = start[:, 0] + 1j * start[:, 1]
    for _ in range(ROUNDS):
        anchors = points[other]
        away = points[one] - anchors
        targets = weights * (anchors + away * (wanted / np.maximum(abs(away), 1e-12)))
        sums = np.bincount(one, targets.real, nodes) + 1j * np.bincount(one, targets.imag, nodes)
        points += 0.8 * (sums / totals - points)  # all move at once, and a full step can swing
    return np.column_stack([points.real, points.imag])
