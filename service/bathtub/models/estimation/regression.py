"""Accelerated-life regression: one shape, and a scale that covariates multiply."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from bathtub.base.laws import LawName
from bathtub.models.arrays import CONFIDENCE, Flags, Floats, floats
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.maximum_likelihood import fit_law
from bathtub.models.estimation.newton import newton_maximum, slope_and_curvature
from bathtub.models.estimation.weibull import LARGEST_SHAPE, SMALLEST_SHAPE, solve_weibull
from bathtub.models.recurrent.failure_rate import count_bounds

MOST_TERMS = 40
# A standard error this large, in log life, is that of a likelihood that only levels off.
LARGEST_ERROR = 10.0


@dataclass(frozen=True)
class LifeRatio:
    """Life at a `level` over life at the reference; for a number, what each `step` more multiplies life by.

    `p_value` is two-sided, against a ratio of 1. A level at which nothing failed has only `low`.
    """

    covariate: str
    level: str | None
    step: float | None
    failures: int
    ratio: float | None
    low: float
    high: float | None
    p_value: float | None


@dataclass(frozen=True)
class Regression:
    """`scale` is that of a part at the `reference`: by default each category's most failed level,
    and each number's median.

    `p_value` is the likelihood-ratio test of all the covariates together. `left_out` counts the parts
    for which one is missing. The shape and scale are the Weibull's; all else is by `law`.
    """

    shape: float
    shape_low: float
    shape_high: float
    scale: float
    scale_low: float
    scale_high: float
    reference: dict[str, str | float]
    ratios: tuple[LifeRatio, ...]
    failures: int
    left_out: int
    log_likelihood: float
    p_value: float
    law: LawName = "weibull"

    def life_factors(self, covariates: Mapping[str, ArrayLike], rows: int) -> Floats:
        """Each row's life over the reference's. NaN for a blank, or for a level that never failed."""
        factors = np.ones(rows)
        for name, values in covariates.items():
            own, reference = [each for each in self.ratios if each.covariate == name], self.reference[name]
            if isinstance(reference, str):
                ratios = {reference: 1.0} | {str(each.level): each.ratio for each in own}
                factors *= floats([ratios.get(level) or np.nan for level in np.asarray(values)])
            else:
                factors *= (own[0].ratio or 1) ** ((floats(values) - reference) / (own[0].step or 1))
        return factors


@dataclass(frozen=True, eq=False)
class _Term:
    """A column of the design matrix, which is 0 at the reference."""

    covariate: str
    level: str | None
    step: float | None
    column: Floats


def fit_regression(
    table: LifeTable,
    covariates: Mapping[str, ArrayLike],
    at: Mapping[str, str | float] | None = None,
    law: LawName | None = None,
) -> Regression | None:
    """R(t | x) = exp(-(t / (scale exp(b.x)))^shape); Meeker and Escobar (1998), chapter 17.

    Each covariate has a value for each row of the table: numbers (NaN if missing), or else the levels of a
    category (None or "" if missing). Bounds are Wald's at 90%, on the logarithm, widened for few failures
    as in least squares. None where the lives cannot fix the effects: too few failures, a covariate that
    never varies or repeats another, or no maximum.

    `at` moves the reference, to any number or to a level at which something failed. Another `law` takes
    the Weibull's place if it can be fitted.
    """
    frame = pd.DataFrame({name: np.asarray(values) for name, values in covariates.items()}).infer_objects()
    if frame.empty:
        return None
    known = np.asarray((frame.notna() & ~frame.isin(["", np.inf, -np.inf])).all(axis=1))
    rows = known & (table.count > 0) & (table.failed | (table.exit_age > table.entry_age))
    lives = table.select(rows)
    if not lives.failures:
        return None
    reference, terms = _design(frame[rows], lives, at or {})
    unfailed = [term for term in terms if term.level is not None and not term.column @ lives.failed]
    terms = [term for term in terms if term not in unfailed]
    # As a level's life goes to infinity, its parts drop out of the likelihood.
    telling = np.ones(len(lives), bool) & ~np.any([term.column for term in unfailed], axis=0)
    spare = lives.failures - len(terms) - 1
    if spare < 1 or not 0 < len(terms) + len(unfailed) <= MOST_TERMS:
        return None
    design = np.column_stack([np.ones(len(lives)), *(term.column for term in terms)])
    fitted = lives.select(telling)
    pooled, start = solve_weibull(lives), solve_weibull(fitted)
    if pooled is None or start is None or np.linalg.matrix_rank(design[telling]) < design.shape[1]:
        return None
    if (maximum := _maximum(fitted, design[telling], start)) is None:
        return None
    logs, errors = maximum
    shape, scales = math.exp(logs[-1]), np.exp(design @ logs[:-1])
    log_likelihood = _log_likelihood(fitted, Law.weibull(shape, 1), scales[telling])
    name: LawName = "weibull"
    alike = fit_law(law, lives) if law and law != name else None
    if alike and (other := _maximum_under(alike.name, fitted, design[telling, 1:], logs[1:-1])):
        logs[1:-1], errors[1:-1], log_likelihood = other
        name, pooled = alike.name, alike
    errors = errors * math.sqrt(lives.failures / spare)
    ends = np.exp(logs[:, None] + special.stdtrit(spare, (1 + CONFIDENCE) / 2) * errors[:, None] * [0, -1, 1])
    p_values = 2 * special.stdtr(spare, -np.abs(logs / errors))
    failures = lives.count * lives.failed
    ratios = [
        LifeRatio(
            term.covariate,
            term.level,
            term.step,
            lives.failures if term.level is None else round(float(term.column @ failures)),
            *(float(ends[row, 0]), float(ends[row, 1]), float(ends[row, 2]), float(p_values[row])),
        )
        for row, term in enumerate(terms, 1)
    ]
    gain = max(log_likelihood - pooled.log_likelihood(lives), 0) * spare / (lives.failures - 1)
    (scale, scale_low, scale_high), (_, shape_low, shape_high) = ends[[0, -1]].tolist()
    return Regression(
        *(shape, shape_low, shape_high, scale, scale_low, scale_high),
        reference=reference,
        ratios=(*ratios, *(_bound_only(term, lives, shape, scales) for term in unfailed)),
        failures=lives.failures,
        left_out=round(table.count @ ~known),
        log_likelihood=log_likelihood,
        p_value=float(special.chdtrc(len(terms) + len(unfailed), 2 * gain)),
        law=name,
    )


def shared_shape_p_value(table: LifeTable, levels: ArrayLike) -> float | None:
    """The likelihood-ratio test of a Weibull for each level against one shape, with Bartlett's correction."""
    levels = np.asarray(levels)
    groups = {level: table.select(levels == level) for level in set(levels) if level}
    laws = {level: law for level, own in groups.items() if (law := solve_weibull(own))}
    rows = np.isin(levels, list(laws))
    shared = fit_regression(table.select(rows), {"level": levels[rows]}) if len(laws) > 1 else None
    if shared is None:
        return None
    gain = sum(law.log_likelihood(groups[level]) for level, law in laws.items()) - shared.log_likelihood
    correction = 1 + 2 * np.mean([1 / groups[level].failures for level in laws])
    return float(special.chdtrc(len(laws) - 1, 2 * max(gain, 0) / correction))


def rescaled(table: LifeTable, factors: Floats) -> LifeTable:
    """Each row's ages over its factor."""
    exits, entries, after = (ages / factors for ages in (table.exit_age, table.entry_age, table.failed_after))
    return LifeTable(exits, table.failed, entries, table.count, after)


def _design(
    frame: pd.DataFrame, lives: LifeTable, at: Mapping[str, str | float]
) -> tuple[dict[str, str | float], list[_Term]]:
    reference: dict[str, str | float] = {}
    terms = []
    for name in map(str, frame):
        if frame[name].dtype.kind in "iuf":
            values = floats(frame[name])
            order = np.argsort(values)
            parts = np.cumsum(lives.count[order])
            median = values[order[np.searchsorted(parts, parts[-1] / 2)]]
            reference[name] = centre = float(at.get(name, median))
            step = 10.0 ** math.floor(math.log10(np.ptp(values) or 1))
            terms.append(_Term(name, None, step, (values - centre) / step))
        else:
            levels, codes = np.unique(np.asarray(frame[name], str), return_inverse=True)
            failures = np.bincount(codes, lives.count * lives.failed)
            asked = np.flatnonzero((levels == str(at.get(name))) & (failures > 0))
            most = asked[0] if len(asked) else failures.argmax()
            reference[name] = str(levels[most])
            others = [code for code in range(len(levels)) if code != most][: MOST_TERMS + 1]
            terms += [_Term(name, str(levels[code]), None, floats(codes == code)) for code in others]
    return reference, terms


def _maximum(lives: LifeTable, design: Floats, start: Law) -> tuple[Floats, Floats] | None:
    """The logarithms of the scale, of each ratio and of the shape, and their standard errors."""
    from lifelines import WeibullAFTFitter
    from lifelines.exceptions import ConvergenceError

    unit = start.parameters["scale"]
    entries, after, exits = (ages / unit for ages in lives.positive_ages())
    names = [f"x{at:02}" for at in range(1, design.shape[1])]
    frame = pd.DataFrame(design[:, 1:], columns=names).assign(entry=entries, count=lives.count)
    options = {
        "entry_col": "entry",
        "weights_col": "count",
        "timeline": [1.0],
        "initial_point": {
            "lambda_": np.zeros(design.shape[1]),
            "rho_": np.log([start.parameters["shape"]]),
        },
        "fit_options": {"ftol": 1e-9 * lives.failures / lives.count.sum() / 100, "maxiter": 500},
    }
    fitter = WeibullAFTFitter()
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            if lives.has_intervals:
                frame = frame.assign(after=after, by=np.where(lives.failed, exits, np.inf))
                fitter.fit_interval_censoring(frame, "after", "by", **options)
            else:
                fitter.fit(frame.assign(exit=exits, failed=lives.failed), "exit", "failed", **options)
    except (ConvergenceError, ValueError):
        return None
    order = [*(("lambda_", name) for name in ("Intercept", *names)), ("rho_", "Intercept")]
    logs, errors = np.array(fitter.params_[order]), np.array(fitter.standard_errors_[order])
    logs[0] += math.log(unit)
    is_fixed = (errors > 0).all() and (errors < LARGEST_ERROR).all() and np.abs(logs).max() < 300
    return (logs, errors) if is_fixed and SMALLEST_SHAPE < math.exp(logs[-1]) < LARGEST_SHAPE else None


@np.errstate(all="ignore")
def _maximum_under(
    name: LawName, lives: LifeTable, design: Floats, start: Floats
) -> tuple[Floats, Floats, float] | None:
    """For a law that lifelines lacks: the log ratios, their standard errors and the log-likelihood."""
    terms = len(start)
    law = fit_law(name, rescaled(lives, np.exp(design @ start)))
    if law is None or name not in ("exponential", "lognormal", "normal", "gamma"):
        return None

    def heights(points: Floats) -> Floats:
        return floats(
            [
                _log_likelihood(
                    lives,
                    Law.of(name, *np.exp(point[terms:])),
                    np.exp((design @ point[:terms]).clip(-200, 200)),
                )
                for point in points.clip(-200, 200)
            ]
        )

    if (maximum := newton_maximum(heights, np.append(start, np.log(law.values)))) is None:
        return None
    top, _, curvature = slope_and_curvature(heights, maximum)
    return maximum[:terms], np.sqrt(np.abs(np.diag(np.linalg.pinv(curvature))))[:terms], float(top)


def _log_likelihood(lives: LifeTable, law: Law, scales: Floats) -> float:
    """That of ages in units of each part's own scale, with the densities put back in the table's unit."""
    entries, after, exits = (ages / scales for ages in lives.positive_ages())
    exact: Flags = lives.failed & ~lives.in_interval
    standard = LifeTable(exits, lives.failed, entries, lives.count, after)
    return law.log_likelihood(standard) - float(np.log(scales) @ (lives.count * exact))


def _bound_only(term: _Term, lives: LifeTable, shape: float, scales: Floats) -> LifeRatio:
    """From the failures that the level's parts would have had at the reference level, where they had none."""
    hazards = (lives.exit_age / scales) ** shape - (lives.entry_age / scales) ** shape
    expected = float(hazards @ (lives.count * term.column))
    low = (expected / count_bounds(0)[1]) ** (1 / shape)
    return LifeRatio(term.covariate, term.level, None, 0, None, float(low), None, None)
