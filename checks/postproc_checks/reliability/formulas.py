"""The paper's capacity and load, over arrays, in N, mm and MPa."""

import numpy as np
from scipy.special import ndtr, ndtri

from postproc.plugin import Floats, Values

KGF_PER_CM2 = 0.0980665  # in MPa


def aci_shear(
    *,
    concrete: Values,
    steel: Values,
    bar_area: Values,
    stirrup_area: Values,
    depth: Values,
    width: Values,
    spacing: Values,
    shear_span_ratio: Values,
) -> Floats:
    """R of Eq. 1. Its constants 0.504 and 176 are for kgf/cm2."""
    web = 0.504 * np.sqrt(np.multiply(KGF_PER_CM2, concrete)) * width * depth
    bars = 176 * KGF_PER_CM2 * np.divide(bar_area, shear_span_ratio)
    return np.asarray(web + bars + np.multiply(steel, stirrup_area) * depth / spacing)


def mean_load(characteristic: Values, cov: Values, deviations: Values) -> Floats:
    """The mean that lies `deviations` standard deviations below the characteristic load."""
    return np.asarray(np.divide(characteristic, 1 + np.multiply(deviations, cov)))


def failure_probability(index: Values) -> Floats:
    """P_f = Phi(-beta), section 4-2."""
    return np.asarray(ndtr(np.negative(index)))


def reliability_index(probability: Values) -> Floats:
    """The inverse of `failure_probability`."""
    return np.asarray(-ndtri(probability))
