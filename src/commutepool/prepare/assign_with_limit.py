"""The assignment step of capacity-limited clustering: a transportation problem with few centers."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from commutepool.model.arrays import Floats, Indices

THINNING = 3
FAR_OFF_SHARE = 0.1


def assign_with_limit(costs: Floats, size: int, prices: Floats) -> tuple[Indices, Floats]:
    """The center of each row of `costs`, with at most `size` at a center, for the least total.

    It is the method of successive shortest paths, on a graph of the centers alone. Every point always has
    the center that is cheapest once `prices` are added, and points move along paths from crowded centers
    to those with room. Any prices will do at the start, and those returned for similar costs save most moves.
    """
    points, count = costs.shape
    # Each spare place is taken by a point that costs nothing anywhere.
    costs = np.vstack([costs, np.zeros((count * size - points, count))])
    prices = _rough_prices(costs, size, prices)
    labels = (costs + prices).argmin(axis=1)
    members = [np.flatnonzero(labels == center).tolist() for center in range(count)]
    excess = np.bincount(labels, minlength=count) - size
    extra_cost, mover = np.full((count, count), np.inf), np.zeros((count, count), dtype=np.int64)
    graph, changed = csr_array(np.ones((count, count))), set(range(count))

    while excess.any():
        for center in changed:
            if members[center]:
                rows = np.array(members[center])
                extra = costs[rows] - costs[rows, center, None]
                best = extra.argmin(axis=0)
                extra_cost[center], mover[center] = extra[best, np.arange(count)], rows[best]
        graph.data[:] = np.maximum(extra_cost + prices - prices[:, None], 0).ravel()
        distance, previous, _ = dijkstra(
            graph, indices=np.flatnonzero(excess > 0), min_only=True, return_predecessors=True
        )
        prices = prices - distance
        # Every path of the tree now costs nothing, so all that move different points can be used at once.
        changed, moved, before = set(), set[int](), previous.tolist()
        for target in np.flatnonzero(excess < 0).tolist():
            path, source = [], target
            while before[source] >= 0 and (point := int(mover[before[source], source])) not in moved:
                path.append((point, before[source], source))
                source = before[source]
            if excess[source] > 0:
                excess[source] -= 1
                excess[target] += 1
                for point, old, new in path:
                    members[old].remove(point)
                    members[new].append(point)
                    labels[point] = new
                    moved.add(point)
                    changed |= {old, new}
    return labels[:points], prices - prices.min()


def _rough_prices(costs: Floats, size: int, prices: Floats) -> Floats:
    """Where the prices would leave many points to move, those of a sample of the points are nearer."""
    count, labels = len(prices), (costs + prices).argmin(axis=1)
    crowded = np.maximum(np.bincount(labels) - size, 0).sum()
    if size < 2 * THINNING or crowded < FAR_OFF_SHARE * len(costs):
        return prices
    evenly = np.linspace(0, len(costs) - 1, count * (size // THINNING)).astype(np.int64)
    sample = np.argsort(costs.argmin(axis=1), kind="stable")[evenly]
    return assign_with_limit(costs[sample], size // THINNING, prices)[1]
