"""What a position's recent faults say of its next month, whatever its age.

Real logs are recurrent and drift. The yardstick is a position's own fading count, drawn towards its family's.
A regression corrects it, and is fitted to how the whole plant's earlier months turned out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bathtub.models.arrays import Flags, Floats, Integers, floats

MONTH = 30.0
# The days over which faults fade: never, then for the yardstick, a season and a burst.
FADES = np.array([1e6, 365.0, 75.0, 12.0])
FAMILY_WEIGHT = 2.0
MOST_DATES, FEWEST_DAYS_APART, MOST_ROWS = 24, 7.0, 60_000
# The deviation of each coefficient before the plant is heard.
SPREAD = 0.3
MONTH_SPREAD = 0.3
# The share of a forecast that follows the yardstick, since next month may not go as the last ones did.
HEDGE = 0.2
# The regression's latest errors in the plant's total carry over. They fade in days, against so many faults.
ERRORS_FADE, ERRORS_WEIGHT = 45.0, 10.0
LEAST_AGELESS = 0.05
ODDS_BEFORE = 1 / 3


@dataclass(frozen=True)
class FaultDates:
    """One family's. Days are counted from the cut, so they are zero or less.

    Each fault is `on` a position, and has a weight, which is under one if it may be a follow-up order. Each
    position was watched from `starts` to `ends`, and is `listed` unless only its own work made it known.
    `paces` are its use lately over its usual use.
    """

    on: Integers
    days: Floats
    weights: Floats
    ends_life: Integers
    """The row of the life that each fault ended, or -1."""
    starts: Floats
    ends: Floats
    known_from: Floats
    listed: Flags
    sizes: Floats
    paces: Floats


@dataclass(frozen=True)
class RecentRates:
    """For each position in the next 30 days: the `risk` of a fault, and the `faults` expected.

    `weight` is the chance that this plant's recent history foretells more than its families' overall rates.
    """

    risk: Floats
    faults: Floats
    yardstick: Floats
    weight: float


def recent_rates(families: Sequence[FaultDates], ageless: Sequence[float]) -> list[RecentRates]:
    """`ageless` is the share of each family's faults that wear does not explain: only those teach."""
    if not families:
        return []
    plant = _Plant(families)
    span = -float(plant.starts.min(initial=0))
    step = max(FEWEST_DAYS_APART, (0.8 * span - MONTH) / MOST_DATES)
    dates = np.arange(-MONTH, -0.8 * span, -step)[::-1]
    teaching = floats(ageless)[plant.family]
    stride = 1 + int((teaching > LEAST_AGELESS).sum() * len(dates) / MOST_ROWS)
    past = []
    moments = plant.moments(np.append(dates, 0))
    for number, (date, moment) in enumerate(zip(dates, moments, strict=False)):
        watched = moment.known & (teaching > LEAST_AGELESS) & (plant.ends >= date + MONTH - 1)
        rows = np.flatnonzero(watched)[number % stride :: stride]
        coming = (plant.days > date) & (plant.days <= date + MONTH)
        came = np.bincount(plant.on[coming], plant.weights[coming], len(teaching))[rows]
        # Overlapping months repeat each other, and old ones say less about today.
        weights = teaching[rows] * min(step / MONTH, 1) * np.exp(date / (0.5 * span))
        past.append(
            (
                moment.features(rows),
                moment.yardstick[rows],
                moment.steady_features(rows),
                came,
                weights,
                np.full(len(rows), number),
            )
        )

    now = next(moments)
    risk, faults, weight = now.yardstick, now.yardstick, 0.0
    if past:
        features, yardstick, steady, seen, weights, month = (
            np.concatenate(each) for each in zip(*past, strict=True)
        )
        today, failed = now.features(np.arange(len(teaching))), np.minimum(seen, 1)
        by_risk, evidence = _regress(features, np.log(yardstick), failed, weights, month, any_fault=True)
        by_count, _ = _regress(features, np.log(yardstick), seen, weights, month, any_fault=False)
        lately = weights * np.exp((dates[month] - dates[-1]) / ERRORS_FADE - dates[month] / (0.5 * span))
        risks, counts = (yardstick * np.exp(features @ each) for each in (by_risk, by_count))
        risk, faults = (
            now.hedged(
                np.exp(today @ each) * (lately @ came + ERRORS_WEIGHT) / (lately @ fitted + ERRORS_WEIGHT),
                plant.ends >= -1,
            )
            for each, came, fitted in ((by_risk, failed, -np.expm1(-risks)), (by_count, seen, counts))
        )
        odds = evidence - _regress(steady[:, 1:], steady[:, 0], failed, weights, month, any_fault=True)[1]
        weight = float(1 + np.tanh((odds + np.log(ODDS_BEFORE)) / 2)) / 2
    risk = -np.expm1(-risk * plant.paces)
    faults = np.maximum(faults * plant.paces, risk)
    parts = (np.split(each, plant.firsts[1:]) for each in (risk, faults, now.yardstick * plant.paces))
    return [RecentRates(risks, counts, plain, weight) for risks, counts, plain in zip(*parts, strict=True)]


@dataclass(frozen=True)
class _Moment:
    """Faded faults and days watched, by fade and position, and the family's and the plant's rates."""

    faults: Floats
    watched: Floats
    family_rates: Floats
    plant_rates: Floats
    family_faults: Floats
    first_fault: Floats
    sizes: Floats
    known: Flags

    def own(self, fade: int, rate: Floats, weight: float) -> Floats:
        return floats((self.faults[fade] + weight) / (self.watched[fade] + weight / rate))

    @property
    def yardstick(self) -> Floats:
        return MONTH * self.sizes * self.own(1, self.family_rates[1], FAMILY_WEIGHT)

    def hedged(self, corrections: Floats, serving: Flags) -> Floats:
        """The corrected yardstick, but for a share that gets only half the plant's correction, in logarithms.

        With none it would run high: a position is often in the log only because it has just had a fault.
        """
        plain = self.yardstick
        counted = plain * (self.known & serving)
        level = counted @ corrections / counted.sum() if counted.any() else 1.0
        return floats(plain * ((1 - HEDGE) * corrections + HEDGE * np.sqrt(level)))

    def steady_features(self, rows: Integers) -> Floats:
        """The log of the family's overall hazard, and what may correct it if dates tell nothing."""
        family, few = self.family_rates[0], 1 / (1 + self.family_faults / 3)
        ratios = [self.own(0, family, FAMILY_WEIGHT) / family, (family / self.plant_rates[0]) ** few]
        return floats(np.column_stack([np.log(MONTH * self.sizes * family), few, *np.log(ratios)])[rows])

    def features(self, rows: Integers) -> Floats:
        family, plant = self.family_rates, self.plant_rates
        usual = self.own(1, family[1], FAMILY_WEIGHT)
        season = self.own(2, usual, 1.0)
        few = 1 / (1 + self.family_faults / 3)
        ratios = [
            usual / family[1],
            self.own(1, family[1], 0.5) / usual,
            self.own(0, family[0], FAMILY_WEIGHT) / usual,
            season / usual,
            self.own(3, season, 1.0) / season,
            ((family[2] / family[1]) ** (1 - few)),
            plant[2] / plant[1] * np.ones_like(usual),
            (family[1] / plant[1]) ** few,
            (usual / plant[1]) ** 0.3,
        ]
        columns = [np.ones_like(usual), self.first_fault, few, *np.log(ratios)]
        return floats(np.column_stack(columns)[rows])


class _Plant:
    def __init__(self, families: Sequence[FaultDates]) -> None:
        def joined(name: str) -> Floats:
            return np.concatenate([getattr(each, name) for each in families])

        counts = [len(each.starts) for each in families]
        self.firsts = np.cumsum(counts) - counts
        self.family = np.repeat(np.arange(len(families)), counts)
        self.on = np.concatenate([each.on + first for each, first in zip(families, self.firsts, strict=True)])
        self.days, self.weights, self.starts, self.ends = map(joined, ("days", "weights", "starts", "ends"))
        self.known_from, self.listed, self.sizes, self.paces = map(
            joined, ("known_from", "listed", "sizes", "paces")
        )

    def moments(self, dates: Floats) -> Iterator[_Moment]:
        count, fades, family = len(self.starts), FADES[:, None], self.family
        period = dates.searchsorted(np.minimum(self.days, 0))
        faults, before = np.zeros((len(FADES), count)), dates[0]
        for number, date in enumerate(dates):
            new = period == number
            faded = self.weights[new] * np.exp((self.days[new] - date) / fades)
            faults = faults * np.exp((before - date) / fades) + [
                np.bincount(self.on[new], each, count) for each in faded
            ]
            before, known = date, (self.known_from <= date) & (self.starts <= date)
            ends, starts = (
                np.exp((np.minimum(each, date) - date) / fades) for each in (self.ends, self.starts)
            )
            watched = fades * (ends - starts) * self.sizes * known
            sums, days = (
                np.array([np.bincount(family, row, len(self.firsts)) for row in each])
                for each in (faults, watched)
            )
            rates = ((sums + 0.5) / np.maximum(days, 1))[:, family]
            plant = (sums.sum(axis=1) + 0.5) / np.maximum(days.sum(axis=1), 1)
            # The share of a position's count that is the fault without which it would not be in the log.
            first = np.exp(np.minimum(self.known_from - date, 0) / FADES[1]) * (1 - self.listed)
            first /= np.maximum(faults[1], first + 1e-9)
            yield _Moment(
                faults,
                watched,
                rates,
                plant,
                sums[1, family],
                first,
                self.sizes,
                known & (sums[0, family] > 0),
            )


def _log_likelihood(hazards: Floats, seen: Floats, *, any_fault: bool) -> Floats:
    if any_fault:
        return floats(seen * np.log(-np.expm1(-hazards)) - (1 - seen) * hazards)
    return floats(seen * np.log(hazards) - hazards)


def _regress(
    features: Floats, offsets: Floats, seen: Floats, weights: Floats, month: Integers, *, any_fault: bool
) -> tuple[Floats, float]:
    """The posterior mode of a log-linear hazard, by Fisher scoring, and the log evidence.

    Each month has a level of its own, so that a few busy or quiet months are not taken for a rule.
    """
    terms, months = features.shape[1], month.max(initial=0) + 1
    tightness = np.append(np.full(terms, SPREAD**-2), np.full(months, MONTH_SPREAD**-2))

    def assess(coefficients: Floats) -> tuple[float, Floats]:
        logs = offsets + features @ coefficients[:terms] + coefficients[terms:][month]
        hazards = np.exp(logs.clip(-25, 6))
        fit = weights @ _log_likelihood(hazards, seen, any_fault=any_fault)
        return float(fit - tightness @ coefficients**2 / 2), hazards

    mode = np.zeros(len(tightness))
    height, hazards = assess(mode)
    for _ in range(25):
        means = -np.expm1(-hazards) if any_fault else hazards
        information = weights * hazards**2 / means * ((1 - means) if any_fault else 1)
        weighted, errors = features.T * information, weights * hazards / means * (seen - means)
        across = np.array([np.bincount(month, each, months) for each in weighted])
        within = np.diag(np.bincount(month, information, months))
        precision = np.block([[weighted @ features, across], [across.T, within]]) + np.diag(tightness)
        slope = np.append(errors @ features, np.bincount(month, errors, months)) - tightness * mode
        step = np.linalg.solve(precision, slope)
        if slope @ step < 1e-3:
            break
        while (tried := assess(mode + step))[0] < height and np.abs(step).max() > 1e-6:
            step /= 2
        mode, (height, hazards) = mode + step, tried
    return mode[:terms], height - float(np.linalg.slogdet(precision / tightness)[1]) / 2
