"""What an attribute does to a family's lives or its rate of faults, in figures and in words."""

import numpy as np

from bathtub.base.messages import Message, Quantity, say, significant
from bathtub.history import FamilyHistory
from bathtub.models.bayes.attributes import Grouping
from bathtub.models.bayes.draws import bounds_of
from bathtub.models.bayes.family import FittedFamily
from bathtub.models.bayes.life_draws import LifeDraws
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.regression import Regression, fit_regression
from bathtub.models.results import AttributeEffect


def attribute_effects(fitted: FittedFamily) -> tuple[AttributeEffect, ...]:
    """Each value that surely does worse than the best one, worst first."""
    posterior = fitted.posterior
    if posterior.grouping and posterior.drawn:
        return _effects(posterior.grouping, posterior.drawn, of_life=True)
    return (
        _effects(fitted.rate_grouping, fitted.rates, of_life=False)
        if fitted.rate_grouping and fitted.rates
        else ()
    )


def attribute_regression(history: FamilyHistory, fitted: FittedFamily) -> Regression | None:
    """Lifelines' accelerated-life fit on the lives of known age, with no shrinkage, for a reader to check."""
    if (grouping := fitted.posterior.grouping) is None:
        return None
    values = np.array(grouping.values, dtype=object)[
        np.repeat(grouping.codes, fitted.evidence.background.lives)
    ]
    return fit_regression(LifeTable.from_frame(history.lives), {grouping.attribute: values})


def _effects(grouping: Grouping, drawn: LifeDraws, *, of_life: bool) -> tuple[AttributeEffect, ...]:
    if drawn.by_group is None:
        return ()
    logs = drawn.by_group[:, : sum(map(bool, grouping.values))]
    order = np.argsort(np.median(logs, axis=0)).tolist()
    effects: list[AttributeEffect] = []
    for code in order[:-1]:
        ratios = np.exp(logs[:, code] - logs[:, order[-1]])
        ratio, low, high = (
            significant(each, 3) for each in (float(np.median(ratios)), *bounds_of(ratios).tolist())
        )
        if high < 1 or not effects:
            names = grouping.attribute, grouping.values[code], grouping.values[order[-1]]
            finding = (_shorter if of_life else _oftener)(
                names[0].replace("_", " "), *names[1:], ratio, low, high
            )
            effects.append(
                AttributeEffect(*names, grouping.codes.count(code), ratio, low, high, of_life, finding)
            )
    return tuple(effects)


def _shorter(attribute: str, value: str, against: str, ratio: float, low: float, high: float) -> Message:
    return say(
        "Where {attribute} is {value}, parts last {ratio} as long as where it is {against} "
        "({low} to {high}).",
        attribute=attribute,
        value=value,
        against=against,
        ratio=Quantity(ratio, "percent"),
        low=Quantity(low, "percent"),
        high=Quantity(high, "percent"),
    )


def _oftener(attribute: str, value: str, against: str, ratio: float, low: float, high: float) -> Message:
    return say(
        "Where {attribute} is {value}, faults come {ratio} times as often as where it is {against} "
        "({low} to {high}).",
        attribute=attribute,
        value=value,
        against=against,
        ratio=Quantity(significant(1 / ratio, 2)),
        low=Quantity(significant(1 / high, 2)),
        high=Quantity(significant(1 / low, 2)),
    )
