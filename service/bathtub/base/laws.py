"""The names of the life laws. Apart from their formulas, so that settings load no NumPy."""

from typing import Literal

LawName = Literal[
    "exponential",
    "weibull",
    "lognormal",
    "normal",
    "gamma",
    "weibull3",
    "competing_weibulls",
    "geometric",
    "discrete_weibull",
]
"""The name of a life law."""
