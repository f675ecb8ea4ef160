"""Travel times that no chain of stops can beat, for bounds and filters that need the triangle inequality."""

import numpy as np

from commutepool.model.arrays import Ints


def closure(matrix: Ints, via_cost: int = 0) -> Ints:
    """The least cost from each place to each other, where passing through a place costs `via_cost`.

    A vehicle only passes through a place by stopping there, so for times `via_cost` is the stop time.
    """
    least = matrix.copy()
    for via in range(len(least)):
        np.minimum(least, least[:, via, None] + (least[via] + via_cost), out=least)
    return least
