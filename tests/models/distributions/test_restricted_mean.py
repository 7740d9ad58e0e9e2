import numpy as np
import pytest
from scipy import special

from bathtub.models import Law
from bathtub.models.distributions.restricted_mean import restricted_mean


@pytest.mark.parametrize("shape", [0.4, 1, 2.5, 6, 30])
def test_a_weibulls_restricted_mean_is_its_incomplete_gamma_function(shape):
    law, ages = Law.weibull(shape, 1000), np.array([1, 100, 900, 1100, 1e4, 1e9])
    exact = law.mean() * special.gammainc(1 / shape, (ages / 1000) ** shape)
    assert restricted_mean(law, ages) == pytest.approx(exact, rel=1e-8)
