"""The whole matrix of kernel weights, to test the fast sums against."""

import numpy as np

from spectest.base.arrays import Floats
from spectest.sample.variables import Variables
from spectest.sums.kernels import Kernel


def kernel_matrix(
    variables: Variables,
    bandwidth: Floats,  # h or λ for each variable
    kernel: Kernel,
) -> Floats:
    "The weights of all pairs of rows, with ones on the diagonal."
    K = np.ones((len(variables), len(variables)))
    for x, kind, b in zip(
        variables.values.T, variables.kinds, bandwidth, strict=True
    ):
        gap = np.abs(x[:, None] - x)
        if kind == "continuous":
            K *= kernel(gap / b)
        else:
            K *= b ** (gap if kind == "ordered" else gap > 0)
    return K
