"""High differences of a table, which show its noise and where it is not smooth."""

import numpy as np

from trigquad._common.arguments import RealArray


def differences(x: RealArray, y: RealArray, order: int) -> RealArray:
    """The size of the divided difference on each run of order + 1 samples, for each row of y.

    Each is scaled so that independent errors of size 1 give it the size 1, on any grid.
    """
    count = x.size - order
    nodes = [x[k : k + count] for k in range(order + 1)]
    span = nodes[-1] - nodes[0]
    total, norm = np.zeros((len(y), count)), np.zeros(count)
    with np.errstate(all="ignore"):
        for k, node in enumerate(nodes):
            weight = np.ones(count)
            for other in nodes[:k] + nodes[k + 1 :]:
                weight *= span / (node - other)
            total += weight * y[:, k : k + count]
            norm += weight * weight
        return np.nan_to_num(np.abs(total) / np.sqrt(norm))
