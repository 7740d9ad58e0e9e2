"""From a family's history to its model."""

from dataclasses import replace

import numpy as np

from bathtub.base.laws import LawName
from bathtub.base.messages import Message, say
from bathtub.base.notices import Notice
from bathtub.history import FamilyHistory
from bathtub.models.arrays import floats
from bathtub.models.distributions.formulas import FORMULAS
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.shape_interval import weigh_shape
from bathtub.models.estimation.weibull import FEWEST_FAILURES, solve_weibull
from bathtub.models.life.cautions import cautions_about_law
from bathtub.models.life.model import as_fitted, counted_only, model_constant_rate, model_lives, pin_refused
from bathtub.models.life.modes import fit_modes
from bathtub.models.life.results import LifeModel
from bathtub.models.recurrent.at_risk_intervals import at_risk_intervals
from bathtub.models.recurrent.bad_actors import odd_ones_out, tally_assets
from bathtub.models.recurrent.failure_rate import FailureRate, failure_rate
from bathtub.models.recurrent.intensity import fit_intensity
from bathtub.models.recurrent.maintainability import model_repairs
from bathtub.models.recurrent.trend import find_trend
from bathtub.models.results import FamilyModel, Trend

RATE_GAP_WORTH_A_WARNING = 2.0


def model_history(
    history: FamilyHistory, law: LawName | None = None, *, on_demand: bool = False
) -> FamilyModel:
    """Everything that one family's past can tell. `law` and `on_demand` are as for `model_lives`."""
    table, rate, intervals = LifeTable.from_frame(history.lives), _rate(history), at_risk_intervals(history)
    if _ages_say_too_little(table, rate):
        life = _life_from_rate(table, rate, law, history.clock, FORMULAS[law].discrete if law else on_demand)
    else:
        life = model_lives(table, law, clock=history.clock, on_demand=on_demand)
    tally = tally_assets(intervals, history.positions["asset"].tolist())
    if life.phase == "early" and (odd_assets := odd_ones_out(tally)):
        life = _unless_a_mixture(life, history, odd_assets)
    planned_downtime = float(np.nansum(floats(history.preventives["downtime"])))
    observed_hours = float((intervals.end - intervals.start).sum())
    return FamilyModel(
        family=history.name,
        life=life,
        failure_rate=rate,
        trend=find_trend(intervals),
        repair=model_repairs(history.failures["downtime"], observed_hours, planned_downtime),
        intensity=fit_intensity(history),
        modes=fit_modes(table, history.lives["mode"].tolist()),
        tally=tally,
        warnings=(*life.warnings, *_left_out_of_the_fit(history, life)),
    )


def unmodelled(history: FamilyHistory, reason: Message) -> FamilyModel:
    """Counts alone, for a family whose fit broke down."""
    failures = int(history.lives["failed"].sum())
    life = LifeModel(
        law=None,
        failures=failures,
        suspensions=len(history.lives) - failures,
        exposure=float((history.lives["exit_age"] - history.lives["entry_age"]).sum()),
        reason=reason,
        phase_reason=reason,
    )
    trend = Trend("unknown", reason, len(history.failures))
    return FamilyModel(
        history.name, life, _rate(history), trend, warnings=(Notice("fit-failed", "warning", reason),)
    )


def warnings_about_law(history: FamilyHistory, life: LifeModel) -> tuple[Notice, ...]:
    """Those that lapse if another law is shown."""
    if life.law is None:
        return ()
    table = as_fitted(LifeTable.from_frame(history.lives), life.law_name)
    about_fit = cautions_about_law(life, life.law, table, life.law, history.clock) if life.candidates else ()
    return (*about_fit, *_left_out_of_the_fit(history, life))


def _rate(history: FamilyHistory) -> FailureRate:
    return failure_rate(len(history.failures), float(history.positions["exposure"].sum()))


def _ages_say_too_little(table: LifeTable, rate: FailureRate) -> bool:
    """The lives cannot fix a shape, and the family has failures or service that they leave out."""
    no_shape = table.failures < FEWEST_FAILURES or table.exposure <= 0
    return no_shape and (rate.failures > table.failures or rate.exposure > table.exposure * (1 + 1e-9))


def _life_from_rate(
    table: LifeTable, rate: FailureRate, law: LawName | None, clock: str, on_demand: bool
) -> LifeModel:
    constant = model_constant_rate(rate, table.exit_age.max(initial=0), clock, on_demand)
    aged = counted_only(table, clock)
    life = replace(
        constant,
        basis="rate",
        failures=aged.failures,
        suspensions=aged.suspensions,
        oldest_age=aged.oldest_age,
    )
    if life.law is None:
        return life
    reason = say(
        "A constant rate is assumed, from all failures and repairs ({failures}) over all time in service: "
        "too few parts of known age have failed and been renewed ({aged}) to tell more.",
        failures=rate.failures,
        aged=table.failures,
    )
    refusals = (pin_refused(law, life.law),) if law and law != life.law.name else ()
    return replace(life, reason=reason, pinned=law == life.law.name, warnings=life.warnings + refusals)


def _unless_a_mixture(life: LifeModel, history: FamilyHistory, odd_assets: list[str]) -> LifeModel:
    """Short lives on one machine, pooled with long ones on the rest, look like parts that fail young."""
    others = LifeTable.from_frame(history.lives[~history.lives["asset"].isin(odd_assets)])
    weibull = solve_weibull(others)
    if weibull and weigh_shape(others, weibull.parameters["shape"]).phase == "early":
        return life
    mixed = Notice.warning(
        "mixed-assets",
        "These parts seem to fail young only because they fail far more often on {assets} than elsewhere:",
        "look there first.",
        assets=", ".join(odd_assets[:5]),
    )
    return replace(
        life, phase="unknown", phase_reason=mixed.message, early_until=None, warnings=(*life.warnings, mixed)
    )


def _left_out_of_the_fit(history: FamilyHistory, life: LifeModel) -> tuple[Notice, ...]:
    """Warn where the parts of unknown age behave unlike the fit, which has seen none of them."""
    unaged = failure_rate(int(history.unaged["failed"].sum()), float(history.unaged["exposure"].sum()))
    if life.basis == "rate" or not life.mean_life or unaged.low is None or unaged.high is None:
        return ()
    if unaged.high * life.mean_life * RATE_GAP_WORTH_A_WARNING < 1:
        return (
            Notice.warning(
                "unknown-ages-fail-less",
                "Parts of unknown age have failed far less often than the fit says: it has seen only "
                "replacement parts, which may be worse than the originals or sit in the hardest positions.",
            ),
        )
    if unaged.low * life.mean_life > RATE_GAP_WORTH_A_WARNING:
        return (
            Notice.warning(
                "unknown-ages-fail-more",
                "Parts of unknown age have failed far more often than the fit says: old parts may be wearing "
                "out at ages that the fit has not seen.",
            ),
        )
    return ()
