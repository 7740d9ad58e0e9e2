"""The restricted mean life: how long a part serves, on average, if it is replaced at an age."""

import numpy as np

from bathtub.models.arrays import Floats, floats
from bathtub.models.distributions.law import Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_HAZARDS = np.geomspace(1e-12, 30, 300)


def panel_edges(law: Law) -> Floats:
    """Ages from zero, between which survival changes little."""
    ages = law.quantile(-np.expm1(-_HAZARDS))
    return np.unique(np.append(0.0, ages[np.isfinite(ages) & (ages > 0)]))


def restricted_mean(law: Law, ages: Floats) -> Floats:
    """The integral of R(t) from 0 to each age, by Gauss-Legendre quadrature on each panel."""

    def between(young: Floats, old: Floats) -> Floats:
        half = (old - young) / 2
        return floats(law.survival(young[..., None] + half[..., None] * (_NODES + 1)) @ _WEIGHTS * half)

    edges = panel_edges(law)
    ages = np.asarray(np.minimum(ages, edges[-1]))
    reached = np.append(0, np.cumsum(between(edges[:-1], edges[1:])))
    left = np.searchsorted(edges, ages, side="right") - 1
    return floats(reached[left] + between(np.asarray(edges[left]), ages))
