"""Redundancy advice for a plant that describes no system: each asset is taken to stand alone."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub.base.messages import Message, say
from bathtub.base.units import HOURS_A_YEAR
from bathtub.pipeline.practice import speaks_for_a_year
from bathtub.pipeline.systems.blocks import BlockMaker, RepairTimes
from bathtub.pipeline.systems.fits import BlockFit, NoFit, PlantFits, Repair
from bathtub.pipeline.systems.overlap import with_overlap
from bathtub.settings.blocks import BlockSettings
from bathtub.settings.plant import PlantSettings
from bathtub.settings.system_tables import DiagramSettings
from bathtub.systems.baseline import Standing
from bathtub.systems.results import AssetLoss, SystemsResult
from bathtub.systems.study import Study
from bathtub.systems.system import System
from bathtub.systems.upgrades.appraisal import best_first, weigh_upgrades

ASSETS_RANKED = 10
FEWEST_STOPS = 3


def rank_assets(settings: PlantSettings, fits: PlantFits) -> SystemsResult:
    """Only downtime that is logged or stated counts: a fault with none may have stopped nothing."""
    years = settings.redundancy.payback_within_years
    stops = {name: _hours_a_fault(settings, fits.family(name)) for name in fits.families}
    losses = _losses(settings, fits, stops).head(ASSETS_RANKED)
    if losses.empty:
        return SystemsResult(payback_within_years=years, notes=tuple(_why_nothing(fits, stops)))
    today, advised = (BlockMaker(settings, fits, advised=each, stops=stops) for each in (False, True))
    assets, upgrades = [], []
    for asset, row in losses.iterrows():
        prices = settings.redundancy.add_cost
        described = BlockSettings(asset=asset, add_cost=prices.get(asset, prices.get(row["asset_class"])))
        with suppress(NoFit):
            standing = Standing(_alone(today, asset, described), HOURS_A_YEAR)
            hourly = None if row["unpriced"] else float(row["money"] / row["hours"])
            hours = standing.down * HOURS_A_YEAR
            money = None if hourly is None else hours * hourly
            assets.append(AssetLoss(asset, float(row["failures"]) * standing.up, hours, money, False))
            study = Study(downtime_cost=hourly, payback_within_years=years, currency=settings.currency)
            words = say("Add a standby unit to asset {asset}", asset=asset)
            standby = [one for one in weigh_upgrades(asset, standing, study) if one.change == "standby_unit"]
            if today.advice_would_matter:
                standby = with_overlap(standby, _alone(advised, asset, described), study)
            upgrades += [replace(one, description=words, single_asset=True) for one in standby]
    assets.sort(key=lambda loss: (-(loss.cost_per_year or 0), -loss.downtime_per_year))
    notes = (*_notes(losses), *today.notes())
    return SystemsResult((), tuple(best_first(upgrades)), tuple(assets), years, notes)


def _alone(maker: BlockMaker, asset: str, described: BlockSettings) -> System:
    return System(asset, {asset: maker.block(asset, described, DiagramSettings())})


def _hours_a_fault(settings: PlantSettings, fit: BlockFit) -> Repair | None:
    """As stated, or else the logged downtime spread over all the faults, with or without one."""
    downtimes = fit.history.failures["downtime"].to_numpy()
    keys, logged = settings.for_family(fit.result.name), fit.repair
    stopped = int((downtimes > 0).sum())
    if not len(downtimes):
        return None
    if keys.failure_downtime is not None and logged:
        return logged
    if stopped >= FEWEST_STOPS and logged:
        return replace(logged, hours=float(np.nansum(downtimes)) / len(downtimes))
    return Repair(settings.redundancy.repair_time) if settings.redundancy.repair_time else None


def _why_nothing(fits: PlantFits, stops: RepairTimes) -> Iterator[Message]:
    failing = [family for family in fits.history.families.values() if len(family.failures)]
    if failing and not any(map(speaks_for_a_year, failing)):
        yield say("The log covers under 13 weeks, which is too short to say where a standby unit would pay.")
    elif failing and not any(stops.values()):
        yield say(
            "Too little downtime is logged to say where a standby unit would pay. Add a downtime column to "
            "the export, or set repair_time in [redundancy]."
        )


def _losses(settings: PlantSettings, fits: PlantFits, stops: RepairTimes) -> pd.DataFrame:
    """For each asset that is likely to fail, a year's failures, hours down and money; the dearest first."""
    pieces = []
    for name, stop in stops.items():
        if stop:
            with suppress(NoFit):
                pieces.append(_family_losses(settings, fits.family(name), stop.hours))
    if not pieces:
        return pd.DataFrame(columns=["hours"])
    table = pd.DataFrame({key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]})
    sums = dict.fromkeys(("failures", "hours", "money", "unpriced", "from_failure_cost"), "sum")
    losses = table.groupby("asset").agg({**sums, "asset_class": "first"})
    losses = losses[losses["hours"] > 0]
    logged: Counter[str] = Counter()
    for family in fits.families.values():
        logged.update(dict(zip(family.model.tally.assets, family.model.tally.failures, strict=True)))
    losses = losses.assign(logged=[logged[asset] for asset in losses.index])
    return losses.sort_values(["money", "hours", "logged"], ascending=False, kind="stable")


def _family_losses(settings: PlantSettings, fit: BlockFit, repair_time: float) -> dict[str, np.ndarray]:
    positions = fit.history.positions
    in_service = positions["in_service"].to_numpy(bool)
    use = positions["use_rate"].to_numpy(float)[in_service]
    assets = positions["asset"].to_numpy(object)[in_service]
    failures = fit.part.failure_rate / fit.part.use_rate * use * HOURS_A_YEAR
    if fit.records:
        failures *= [fit.record(asset).factor for asset in assets]
    hourly = settings.for_family(fit.result.name).downtime_cost
    hourly = settings.redundancy.downtime_cost if hourly is None else hourly
    costs = fit.result.practice.costs
    # A stated failure cost holds the lost production; the cost on a work order does not.
    from_failure_cost = hourly is None and not costs.stop_cost_unknown
    if from_failure_cost:
        hourly = max(costs.failure - costs.planned, 0) / repair_time
    return {
        "asset": assets,
        "asset_class": np.full(len(use), fit.result.asset_class, dtype=object),
        "failures": failures,
        "hours": failures * repair_time,
        "money": failures * repair_time * (hourly or 0),
        "unpriced": np.full(len(use), hourly is None),
        "from_failure_cost": np.full(len(use), from_failure_cost),
    }


def _notes(losses: pd.DataFrame) -> Iterator[Message]:
    yield say(
        "No system is described, so each asset is taken to have no backup and to stop production alone. "
        "Describe your systems in plant.toml for firmer advice."
    )
    if losses.duplicated(["money", "hours"]).any():
        yield say(
            "Like assets get the same figures where their failures differ by no more than chance; "
            "the one that has failed most is listed first."
        )
    if losses["from_failure_cost"].any():
        yield say(
            "All that a failure costs beyond a planned replacement is taken to be lost production, which a "
            "standby unit would save. If some of it is damage, the saving is smaller."
        )
    if losses["unpriced"].any():
        yield say(
            "No saving is shown where the cost of downtime is unknown: set downtime_cost in [redundancy]."
        )
