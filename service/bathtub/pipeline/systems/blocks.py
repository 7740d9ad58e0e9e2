"""From a system's settings, and the fits that they name, to blocks."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches

from bathtub.base.messages import Message, Quantity, say
from bathtub.models.distributions.law import Law
from bathtub.pipeline.systems.fits import BlockFit, NoFit, PlantFits, Repair
from bathtub.settings.blocks import BlockSettings
from bathtub.settings.system_tables import DiagramSettings
from bathtub.settings.systems import SystemsSettings
from bathtub.systems.assumptions import listed
from bathtub.systems.blocks import Block, Origin, Prices
from bathtub.systems.system import System
from bathtub.systems.units import Chance, Doubt, Part, Unit

RepairTimes = Mapping[str, Repair | None]

_SELDOM_USED = 0.25


@dataclass(frozen=True)
class _Fitted:
    fit: BlockFit
    part: Part
    repair: Repair
    failures: float


class BlockMaker:
    """Gathers, as it goes, what the reader must be told about the figures."""

    def __init__(
        self,
        settings: SystemsSettings,
        fits: PlantFits | None,
        *,
        advised: bool = False,
        stops: RepairTimes | None = None,
    ) -> None:
        """With `advised`, every fitted part follows the advice, whatever its system's `policy`.

        `stops` gives each family's repair time; one that has none there is left out of its asset.
        """
        self._stops = stops
        self.settings, self.fits, self.advised = settings, fits, advised
        self._used: dict[str, BlockFit] = {}
        self._repair_assumed: list[str] = []
        self._age_unknown: list[str] = []
        self._by_own_record: list[str] = []
        self._seldom_used: list[str] = []
        self._warm_by_default: list[str] = []

    def system(self, name: str) -> System:
        assembly = self.settings.assemble(name)
        blocks = {block: self.block(block, *described) for block, described in assembly.blocks.items()}
        system, max_nodes = System(assembly.structure, blocks), self.settings.redundancy.max_nodes
        return system.with_max_nodes(max_nodes) if max_nodes else system

    def block(self, name: str, block: BlockSettings, table: DiagramSettings) -> Block:
        if block.chain is not None:
            return Block(self.settings.chain[block.chain].chain)
        if block.standby == "warm" and "standby_factor" not in block.model_fields_set:
            self._warm_by_default.append(name)
        if not block.is_fitted:
            return Block(_stated(block, table), block.arrangement, _prices(block, None))
        parts = [
            _Fitted(
                fit, part, fit.repair_on(asset, self._repair(fit, block, table)), fit.record(asset).failures
            )
            for fit, part, asset in self._parts(name, block, self.advised or table.policy == "advised")
        ]
        self._used |= {one.fit.result.name: one.fit for one in parts}
        running_costs = [one.fit.running_cost(one.part) for one in parts]
        running_cost = None if None in running_costs else sum(cost or 0 for cost in running_costs)
        families = tuple(dict.fromkeys(one.fit.result.name for one in parts))
        origin = Origin(
            say("fitted: {families}", families=listed(families)),
            families,
            block.asset,
            any(one.repair.assumed for one in parts),
        )
        return Block(_unit(parts), block.arrangement, _prices(block, running_cost), origin)

    @property
    def advice_would_matter(self) -> bool:
        """Would following the interval advice change a block made so far?"""
        return any(not fit.advised and fit.advice_changes_policy for fit in self._used.values())

    def notes(self) -> list[Message]:
        notes = []
        if self.advice_would_matter:
            notes.append(
                say(
                    "Upgrades are weighed under today's replacement ages, so their savings overlap with "
                    "those of the interval advice: do not add the two."
                )
            )
        if self._repair_assumed and self.fits:
            notes.append(
                say(
                    "A repair time of {hours} was assumed, as no downtime is logged for: {families}. "
                    "Set repair_time to replace it.",
                    hours=Quantity(self.fits.usual_repair.hours, "age", "hours"),
                    families=listed(self._repair_assumed),
                )
            )
        if self._by_own_record:
            notes.append(
                say(
                    "Like assets differ in how often they fail, so each of these is judged partly by its own "
                    "record: {blocks}.",
                    blocks=listed(self._by_own_record),
                )
            )
        if self._age_unknown:
            notes.append(
                say(
                    "These have parts of unknown age, taken at the least age they can have: {blocks}.",
                    blocks=listed(self._age_unknown),
                )
            )
        if self._seldom_used:
            notes.append(
                say(
                    "These run far less than their like, and are taken to go on doing so: {blocks}. "
                    'Describe a duty and standby pair as one block with units = 2 and standby = "cold".',
                    blocks=listed(self._seldom_used),
                )
            )
        if self._warm_by_default:
            notes.append(
                say(
                    "A warm standby unit is assumed to fail at a tenth of the running rate: {blocks}. "
                    "Set standby_factor to replace it.",
                    blocks=listed(self._warm_by_default),
                )
            )
        return notes + [note for fit in self._used.values() for note in fit.notes()]

    def _parts(
        self, name: str, block: BlockSettings, advised: bool
    ) -> list[tuple[BlockFit, Part, str | None]]:
        fits = self.fits
        if fits is None:
            raise NoFit(say("Block {block} needs a plant's fits, and no run has finished.", block=name))
        if block.family is not None:
            fit = fits.family(_found(name, block.family, fits.families), advised)
            return [(fit, fit.part, None)]
        rows = fits.counters.iloc[fits.assets[_found(name, block.asset or "", fits.assets)]]
        if block.component is not None:
            rows = rows[rows["component"] == _found(name, block.component, set(rows["component"]))]
        parts = []
        for row in rows.sort_values(["family", "component", "slot"]).itertuples():
            if self._stops is not None and not self._stops.get(row.family):
                continue
            fit = fits.family(_found(name, row.family, fits.families), advised)
            part = fit.part_at((row.asset, row.component, row.slot), row.age)
            if advised and fit.result.advice.groups:
                part = replace(part, replace_age=row.potential if row.potential > 0 else None)
            if row.age_is_minimum and part.ages:
                self._age_unknown.append(name)
            if part.use_rate < _SELDOM_USED * fit.part.use_rate:
                self._seldom_used.append(name)
            if (factor := fit.record(row.asset).factor) != 1:
                self._by_own_record.append(name)
            parts.append((fit, replace(part, use_rate=part.use_rate * factor), row.asset))
        return parts

    def _repair(self, fit: BlockFit, block: BlockSettings, table: DiagramSettings) -> Repair:
        assert self.fits is not None
        if block.repair_time:
            return Repair(block.repair_time)
        if repair := (self._stops or {}).get(fit.result.name) or fit.repair:
            return repair
        if hours := table.repair_time or self.settings.redundancy.repair_time:
            return Repair(hours)
        self._repair_assumed.append(fit.result.name)
        return self.fits.usual_repair


def _found(block: str, name: str, known: Collection[str]) -> str:
    """The name as the logs spell it."""
    if name in known:
        return name
    by_spelling = {choice.casefold(): choice for choice in sorted(known)}
    if (spelling := name.strip().casefold()) in by_spelling:
        return by_spelling[spelling]
    if nearest := get_close_matches(spelling, by_spelling, n=1):
        raise NoFit(
            say(
                'Block {block} names "{name}", which the logs do not show in service; '
                'the nearest is "{nearest}".',
                block=block,
                name=name,
                nearest=by_spelling[nearest[0]],
            )
        )
    raise NoFit(
        say('Block {block} names "{name}", which the logs do not show in service.', block=block, name=name)
    )


def _stated(block: BlockSettings, table: DiagramSettings) -> Unit | Chance:
    if block.reliability is not None:
        return Chance.of_working(block.reliability)
    if block.probability is not None:
        return Chance.of_failing(block.probability)
    repair_time = block.repair_time or table.repair_time
    if block.shape and block.scale:
        return Unit(
            (Part(Law.weibull(block.shape, block.scale), 0.0, block.replace_age, block.age),), repair_time
        )
    return Unit.at_rate(1 / block.mean_life if block.mean_life else block.failure_rate or 0.0, repair_time)


def _unit(parts: list[_Fitted]) -> Unit:
    """Any part stops the machine, so its repair time is the parts', weighted by how often each fails."""
    rates = [max(one.part.failure_rate, 1e-200) for one in parts]
    hours = [rate * one.repair.hours for rate, one in zip(rates, parts, strict=True)]
    doubts = tuple(
        Doubt(
            one.fit.result.name,
            lost / sum(hours),
            one.failures,
            math.hypot(one.fit.spread, one.repair.spread),
        )
        for lost, one in zip(hours, parts, strict=True)
    )
    return Unit(tuple(one.part for one in parts), sum(hours) / sum(rates), doubts=doubts)


def _prices(block: BlockSettings, running_cost: float | None) -> Prices:
    stated = {key.name: getattr(block, key.name) for key in fields(Prices) if key.name != "running_cost"}
    return Prices(running_cost=running_cost, **stated)
