"""What the groups and covariates of a life table do to life."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bathtub.base.errors import UsageError
from bathtub.base.messages import Message, Quantity, say
from bathtub.intake.lives.columns import column_named, listed
from bathtub.intake.lives.contents import Lives
from bathtub.models import LawName
from bathtub.models.distributions.law import LAW_LABELS
from bathtub.models.estimation.regression import (
    MOST_TERMS,
    LifeRatio,
    Regression,
    fit_regression,
    rescaled,
    shared_shape_p_value,
)

LEVEL = 0.05


@dataclass(frozen=True)
class Effects:
    """`findings` say what the regression shows, or why there is none.

    The levels of the category `unlike` do not share a shape. `unstated` are the categories given no value.
    """

    regression: Regression | None
    findings: tuple[Message, ...]
    unlike: str | None = None
    unstated: tuple[str, ...] = ()

    @property
    def found(self) -> Regression | None:
        """The regression, if the lives reject one law for all."""
        return (
            self.regression if self.unlike or (self.regression and self.regression.p_value < LEVEL) else None
        )


def at_reference(lives: Lives, regression: Regression, apart: str | None) -> Lives:
    """The lives as they would have been at the reference of each covariate but the one kept `apart`."""
    moved = {name: values for name, values in lives.covariates.items() if name != apart}
    factors = regression.life_factors(moved, len(lives.table))
    known = np.isfinite(factors) & (factors > 0)
    lives = lives.select(known)
    return replace(lives, table=rescaled(lives.table, factors[known]))


def effects_of(lives: Lives, by: str | None, at: Mapping[str, str], law: LawName | None) -> Effects | None:
    """`at` has the values of covariates, as typed, for which the scale is wanted."""
    covariates = lives.covariates | ({by: lives.groups} if by else {})
    if not covariates:
        return None
    reference = {}
    for typed, value in at.items():
        name = column_named(typed, list(covariates), "--covariate")
        reference[name] = _value(name, value, lives)
    regression = fit_regression(lives.table, covariates, reference, law)
    if regression is None:
        reason = say(
            "The effects of {names} cannot be fitted. Each must vary, and not in step with another; there "
            "must be at least two more failures than effects, and at most {most} effects.",
            names=listed(list(covariates)),
            most=MOST_TERMS,
        )
        return Effects(None, (reason,))
    categories = [name for name, value in regression.reference.items() if isinstance(value, str)]
    findings, unlike = [*_findings(regression)], None
    for name in categories if law != "exponential" else ():
        alike = at_reference(replace(lives, covariates=covariates), regression, name)
        p_value = shared_shape_p_value(alike.table, alike.covariates[name])
        if p_value is not None and p_value < LEVEL / len(categories):
            differ = say(
                'The shape differs with "{name}" (p = {p}), so no one ratio compares its lives: each value '
                "needs its own law.",
                name=name,
                p=Quantity(max(p_value, 1e-300)),
            )
            findings, unlike = [differ, *findings * (regression.p_value < LEVEL)], name
            break
    if law and law != regression.law:
        findings.append(say("These ratios are a Weibull's: the {law} law gives none.", law=LAW_LABELS[law]))
    unstated = tuple(name for name in categories if name not in reference)
    return Effects(regression, (*findings, *_cautions(regression, lives)), unlike, unstated)


def _value(name: str, typed: str, lives: Lives) -> str | float:
    values = lives.covariates[name]
    if values.dtype == object:
        levels = {
            level.casefold(): level for level in values[lives.table.failed & (lives.table.count > 0)] if level
        }
        if typed.casefold() not in levels:
            choices = listed(list(levels.values()))
            raise UsageError(
                f'--covariate: no part failed where "{name}" is "{typed}"; choose from {choices}.'
            )
        return str(levels[typed.casefold()])
    try:
        if np.isfinite(number := float(typed)):
            return number
    except ValueError:
        pass
    raise UsageError(f'--covariate: "{name}" holds numbers, and "{typed}" is not one.')


def _findings(regression: Regression) -> Iterator[Message]:
    """One ratio in ten has bounds that leave out 1 by chance, so none is named unless all together tell."""
    p = Quantity(max(regression.p_value, 1e-300))
    if regression.p_value >= LEVEL:
        yield say(
            "No effect on life shows beyond chance (p = {p}); the bounds say how large one may be.",
            p=p,
        )
        return
    yield say("Life differs beyond chance (p = {p}).", p=p)
    for each in regression.ratios:
        if each.low > 1 if each.p_value is None else each.p_value < LEVEL:
            yield _finding(each, regression.reference[each.covariate])


def _finding(effect: LifeRatio, reference: str | float) -> Message:
    if effect.ratio is None:
        return say(
            'Where "{name}" is {level}, nothing failed: life is at least {low} times that for {reference}.',
            name=effect.covariate,
            level=effect.level or "",
            low=Quantity(effect.low),
            reference=str(reference),
        )
    if effect.step:
        return say(
            'Each {step} more of "{name}" multiplies life by {ratio}.',
            step=Quantity(effect.step),
            name=effect.covariate,
            ratio=Quantity(effect.ratio),
        )
    return say(
        'Where "{name}" is {level}, life is {ratio} times that for {reference}.',
        name=effect.covariate,
        level=effect.level or "",
        ratio=Quantity(effect.ratio),
        reference=str(reference),
    )


def _cautions(regression: Regression, lives: Lives) -> Iterator[Message]:
    if regression.left_out:
        yield say("Parts left out of this for a blank cell: {count}.", count=regression.left_out)
    for name, value in regression.reference.items():
        if isinstance(value, str):
            continue
        low, high = np.nanmin(lives.covariates[name]), np.nanmax(lives.covariates[name])
        if not low <= value <= high:
            yield say(
                'The scale at {value} is an extrapolation: "{name}" was only seen from {low} to {high}.',
                value=Quantity(value),
                name=name,
                low=Quantity(float(low)),
                high=Quantity(float(high)),
            )
