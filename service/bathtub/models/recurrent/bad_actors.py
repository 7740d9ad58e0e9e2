"""Assets that fail more than their peers."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import special

from bathtub.base.messages import Quantity, say, significant
from bathtub.models.arrays import floats
from bathtub.models.recurrent.at_risk_intervals import AtRiskIntervals
from bathtub.models.recurrent.overdispersion import count_dispersion
from bathtub.models.recurrent.trend import LEVEL
from bathtub.models.results import AssetTally, BadActor

FEWEST_FAILURES = 3
SMALLEST_EXCESS = 1.5
LONG_SILENCE = 3
"""In usual gaps between an asset's failures; chance gives so long a one to one asset in twenty."""


def tally_assets(intervals: AtRiskIntervals, asset_of_position: Sequence[str]) -> AssetTally:
    """Empty where there is nothing to compare. An asset with no exposure has no rate, and is left out."""
    assets, asset_of = np.unique(np.array(asset_of_position, dtype=object), return_inverse=True)
    exposure = np.bincount(asset_of, intervals.position_exposure, len(assets))
    # A machine that was long silent before its first row may not have been there, and is no yardstick.
    unseen = np.bincount(asset_of, intervals.unseen_exposure, len(assets))
    usual_gap = (exposure - unseen).sum() / max(intervals.failed_since_seen.sum(), 1) or np.inf
    exposure = exposure - np.where(unseen > LONG_SILENCE * usual_gap, unseen - usual_gap, 0)
    watched = exposure > 0
    failures = np.bincount(asset_of[intervals.position[intervals.failed]], minlength=len(assets))[watched]
    if watched.sum() < 2 or not failures.any():
        return AssetTally()
    expected = failures.sum() * exposure[watched] / exposure.sum()
    return AssetTally(
        tuple(assets[watched]),
        tuple(failures.tolist()),
        tuple(expected.tolist()),
        count_dispersion(intervals),
    )


def suspects_in_family(tally: AssetTally) -> list[BadActor]:
    """Every asset, with the binomial chance of so large a share of the failures, widened for bursts."""
    failures, total = floats(tally.failures), sum(tally.failures)
    if not total:
        return []
    shares = np.clip(floats(tally.expected) / total, 1e-300, 1 - 1e-12)
    chances = special.betainc(failures / tally.dispersion, (total - failures) / tally.dispersion + 1, shares)
    at_peers_rate = (total - failures) * shares / (1 - shares)
    rows = zip(tally.assets, tally.failures, at_peers_rate.tolist(), chances.tolist(), strict=True)
    return [
        BadActor(
            asset,
            count,
            expected,
            chance if _matters(count, expected) else 1.0,
            say(
                "{asset} has failed {failures} times, where its peers' rate would give {expected}.",
                asset=asset,
                failures=count,
                expected=Quantity(significant(expected, 2)),
            ),
        )
        for asset, count, expected, chance in rows
    ]


def odd_ones_out(tally: AssetTally) -> list[str]:
    """The assets that stand out within their own family, whatever the rest of the plant does; worst first."""
    suspects = sorted(suspects_in_family(tally), key=lambda suspect: suspect.p_value)
    return [suspect.asset for suspect in suspects if suspect.p_value * len(suspects) < LEVEL]


def suspects_over_families(tallies: Sequence[AssetTally]) -> list[BadActor]:
    """Every asset that is in several families, with the Poisson chance of its total."""
    rows = defaultdict(list)
    for tally in tallies:
        for asset, count, expected in zip(tally.assets, tally.failures, tally.expected, strict=True):
            rows[asset].append((count, expected, expected * tally.dispersion))
    suspects = []
    for asset, figures in sorted(rows.items()):
        if len(figures) > 1:
            total, expected, variance = np.sort(figures, axis=0).sum(axis=0).tolist()
            count, dispersion = round(total), variance / expected
            chance = special.gammainc(count / dispersion, expected / dispersion)
            reason = say(
                "{asset} has failed {failures} times over all its parts, where its fair share is {expected}.",
                asset=asset,
                failures=count,
                expected=Quantity(significant(expected, 2)),
            )
            p_value = float(chance) if _matters(count, expected) else 1.0
            suspects.append(BadActor(asset, count, expected, p_value, reason, whole_asset=True))
    return suspects


def _matters(failures: int, expected: float) -> bool:
    return failures >= FEWEST_FAILURES and failures >= SMALLEST_EXCESS * expected
