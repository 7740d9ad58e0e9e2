"""What advice returns. Ages are in the family's clock and intervals are 90%."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from bathtub.base.messages import Message
from bathtub.models import FamilyModel
from bathtub.models.bayes.records import Background
from bathtub.models.life.posterior_summary import PosteriorSummary

Action = Literal["replace_at_age", "run_to_failure", "keep_current"]
Confidence = Literal["sure", "fairly_sure", "unsure"]
Basis = Literal["data", "prior", "rule", "none"]
Status = Literal["overdue", "due_soon", "upcoming", "unknown_age", "ok", "no_limit"]
"""`due_soon` is within 30 days and `upcoming` within 90. `no_limit`: the part runs to failure."""


@dataclass(frozen=True)
class CostCurve:
    """Expected cost against replacement age, with its band, and the level of running to failure.

    Values are per clock unit for one position: money, planned replacements' worth (where the costs
    are assumed) or hours down (for best availability), as `unit` says.
    """

    unit: Literal["money", "planned_costs", "downtime"]
    ages: tuple[float, ...]
    expected: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    to_failure: float


@dataclass(frozen=True)
class Outlook:
    """The long run under one policy. Rates are per clock unit for one position; years are for the family.

    `failure_rate` counts repairs too. `cost_rate` is in the cost curve's unit. `risk` is the chance that
    a part fails before it is replaced.
    """

    replace_age: float | None
    cost_rate: float
    failure_rate: float
    preventive_rate: float
    risk: float
    cost_per_year: float | None = None
    failures_per_year: float | None = None
    preventives_per_year: float | None = None
    availability: float | None = None


@dataclass(frozen=True)
class BlockAdvice:
    """Replacing all the parts together every `interval`, whatever their ages; None if that never pays."""

    interval: float | None
    cost_rate: float
    beats_advice: bool
    reason: Message


@dataclass(frozen=True)
class InspectionAdvice:
    """How often to test standby equipment, and the share of time that it then lies failed or under test."""

    interval: float | None
    unavailability: float | None
    reason: Message


@dataclass(frozen=True)
class GroupAdvice:
    """Positions with a potential of their own: those whose `attribute` has a `value`, or with a like record.

    `counters` are their rows in the family's counters. A `replace_age` of None is running to failure.
    """

    label: Message
    attribute: str
    value: str
    counters: tuple[int, ...]
    replace_age: float | None
    ceiling_age: float | None = None


@dataclass(frozen=True)
class Advice:
    """The policy to follow: replace at `replace_age`, or run to failure if that is None.

    Ages from `age_low` to `age_high` cost within 5% of the best; `age_high` is None where every later
    age does. Savings are against today's practice: `saving_share` as a share of today's cost, and
    `saving_per_year` in money (None where costs are assumed). `chance_pays` is the chance that the change
    costs less than today's practice (None if nothing changes). `basis` says what the advice rests on:
    the logs, mostly the prior, a rule (a limit, or the costs alone), or nothing. `wasteful_task` marks a
    present preventive task that should stop. `notes` are further sentences to show after `reason`.
    `by_age` (could the lives speak for the family?), `repair_ages` and `repair_dispersion` (how many of
    those repairs weigh as one independent repair) are kept for `readvise`.
    """

    action: Action
    replace_age: float | None
    reason: Message
    confidence: Confidence = "unsure"
    basis: Basis = "none"
    failures: int = 0
    age_low: float | None = None
    age_high: float | None = None
    saving_per_year: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    saving_share: float | None = None
    chance_pays: float | None = None
    wasteful_task: bool = False
    advised: Outlook | None = None
    today: Outlook | None = None
    curve: CostCurve | None = None
    block: BlockAdvice | None = None
    inspection: InspectionAdvice | None = None
    notes: tuple[Message, ...] = ()
    by_age: bool = True
    repair_ages: tuple[float, ...] = ()
    repair_dispersion: float = 1.0
    provisional_age: float | None = None
    """The age that would be advised, were the guesses about the logs confirmed."""
    break_even_ratio: float | None = None
    """The failure cost, over the planned cost, above which some age pays. None if none can."""
    returned: Message | None = None
    """Why advice that was declined is given again."""
    ceiling_age: float | None = None
    """The age that no part may pass, by `life_limit` or `max_risk`."""
    groups: tuple[GroupAdvice, ...] = ()
    """Where potentials differ, every counter is in one group, and the savings and outlook are for those."""
    posterior: PosteriorSummary | None = None
    background: Background | None = None
    """Kept for `readvise`."""
    meanwhile: Outlook | None = None
    """The outlook until it is accepted, where the advice is to do less."""
    wear_p_value: float | None = None
    """Against a constant rate. None where too few failures, or a limit, leave no age to find by chance."""
    unproven_age: float | None = None
    """The age that would be advised, did the plant's logs show more wear than chance gives."""


@dataclass(frozen=True)
class Spares:
    """Parts used from the present ages under the advised policy. Times are calendar hours.

    `expected_use` (from `use_low` to `use_high`; `planned_use` of it preventive) is over `horizon`.
    `stock` covers the use over `lead_time` with the chance `stock_covers`, at least `service_level`.
    """

    horizon: float
    expected_use: float
    use_low: int
    use_high: int
    planned_use: float
    lead_time: float
    lead_time_use: float
    service_level: float
    stock: int
    stock_covers: float
    reason: Message


@dataclass(frozen=True, eq=False)
class Prospects:
    """What leaving each part in place would bring: a row for each counter, a column for each of `hours`.

    `hours` are calendar hours from now, starting at zero. By each, `failing` is the chance that the part has
    failed, and `repairs` the repairs expected of it while it lasts. `cost_per_hour` is what its position
    costs in the long run under the advice. In the unit of the practice's costs, a replacement set for the
    hour t is then expected to cost, but for a constant,

        (failure - planned) * failing(t) + repair * repairs(t) - cost_per_hour * integral of (1 - failing)
    """

    hours: NDArray[np.float64]
    failing: NDArray[np.float32]
    repairs: NDArray[np.float32]
    cost_per_hour: NDArray[np.float64]
    limit_ages: NDArray[np.float64] | None = None
    """The age that each part may not pass; infinity if there is none."""


@dataclass(frozen=True)
class FamilyAdvice:
    """One family's advice, spares, counters and prospects, with its model reworded from the posterior.

    `counters` is a frame with a row for each position in service.

    There are no `prospects` where no part has a potential, or nothing is known of its failures.
    """

    advice: Advice
    spares: Spares | None
    counters: Any
    prospects: Prospects | None = None
    model: FamilyModel | None = None
    """The family's model, with its law and phase worded from the posterior, and its attributes' effects."""


@dataclass(frozen=True)
class BacktestPeriod:
    """Failures forecast at `start` for the time to `end`, over the whole plant, and what happened."""

    start: datetime
    end: datetime
    families: int
    actual: int
    predicted: float
    predicted_low: int
    predicted_high: int
    constant_rate: float


@dataclass(frozen=True)
class BacktestFamily:
    """One family's failures over all the periods. Errors are Poisson deviances: lower is better."""

    family: str
    actual: int
    predicted: float
    constant_rate: float
    error: float
    constant_rate_error: float
    recent_error: float | None = None


@dataclass(frozen=True)
class RiskGroup:
    """Parts that were given a like risk: how many, and their failures forecast and seen."""

    risk_from: float
    risk_to: float
    parts: int
    predicted: float
    actual: int


@dataclass(frozen=True)
class Backtest:
    """Past forecasts against what followed, beside two forecasts that ignore age.

    The `yardstick` is whichever did better: the family's constant rate, or each position's recent count.
    `verdict` compares ours with it part by part. `skill` is the share of the yardstick's error
    that ours removes (negative if ours is worse). `coverage` is the share of families' periods whose
    failures fell within their 90% interval.
    """

    verdict: Literal["better", "alike", "worse", "unknown"]
    summary: Message
    actual: int = 0
    predicted: float = 0.0
    constant_rate: float = 0.0
    skill: float | None = None
    coverage: float | None = None
    periods: tuple[BacktestPeriod, ...] = ()
    families: tuple[BacktestFamily, ...] = ()
    risk_groups: tuple[RiskGroup, ...] = ()
    notes: tuple[Message, ...] = ()
    yardstick: Literal["constant_rate", "recent"] = "constant_rate"
