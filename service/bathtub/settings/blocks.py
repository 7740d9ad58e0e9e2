"""A block of a system, or an event of a fault tree."""

import unicodedata
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bathtub.settings.section import Duration, PositiveDuration, Probability, Section
from bathtub.systems.markov.arrangement import Arrangement

# An accent can be typed as one character or two; names that look alike must be alike.
Name = Annotated[
    str, Field(coerce_numbers_to_str=True), AfterValidator(partial(unicodedata.normalize, "NFC"))
]
Amount = Annotated[float, Field(ge=0, le=1e15, strict=True)]
Count = Annotated[int, Field(ge=1, strict=True)]
Hours = Annotated[PositiveDuration, Field(ge=1e-6, le=1e15)]
Rate = Annotated[float, Field(ge=0, le=1e9, strict=True)]
Factor = Annotated[float, Field(gt=1, le=1000, strict=True)]

_SOURCES = ("asset", "family", "failure_rate", "mean_life", "scale", "reliability", "probability", "chain")
_KEYS_OF_A_CHANCE = {"reliability", "probability", "units", "needed", "add_cost", "upkeep", "weight"}
_KEYS_OF_A_CHANCE |= {"max_added", "better_cost", "better_factor"}
_GOES_WITH = {
    "component": "asset",
    "shape": "scale",
    "scale": "shape",
    "age": "scale",
    "replace_age": "scale",
    "common_cause_repair_time": "common_cause",
    "operator_repair_time": "operator_share",
    "crew_cost": "crews",
    "crew_upkeep": "crews",
}


class BlockSettings(Section):
    asset: Name | None = None
    """The block is this machine, with its logged components in series at their present ages."""
    component: Name | None = None
    """Takes only this component of `asset`."""
    family: Name | None = None
    """The block is one new part of this family."""
    failure_rate: Rate | None = None
    """The block is a unit that fails at this constant rate per hour."""
    mean_life: Hours | None = None
    """The block is a unit that fails at a constant rate, with this mean life."""
    shape: Annotated[float, Field(ge=0.1, le=50, strict=True)] | None = None
    """The shape of the unit's Weibull life."""
    scale: Hours | None = None
    """The block is a unit with a Weibull life of this scale. It needs `shape`."""
    age: Annotated[Duration, Field(le=1e15)] = 0.0
    """The present age of a unit with a Weibull life."""
    replace_age: Hours | None = None
    """The age at which a unit with a Weibull life is replaced."""
    reliability: Probability | None = None
    """The block is a unit with this fixed chance of working, whatever the time."""
    probability: Probability | None = None
    """The block is a unit with this fixed chance of having failed, whatever the time."""
    chain: Name | None = None
    """The block is the `[chain.NAME]` of this name."""
    repair_time: Hours | None = None
    """The mean time to restore one unit."""

    units: Count = 1
    """How many like units the block has."""
    needed: Count = 1
    """How many of the units must work."""
    standby: Literal["active", "warm", "cold"] = "active"
    """With `"active"`, all the units run. Otherwise only those needed run, and the others stand by. A cold
    unit cannot fail while it waits."""
    standby_factor: Probability = 0.1
    """A warm standby unit's failure rate, as a share of a running unit's."""
    start_refusal: Probability = 0.0
    """The chance that a standby unit fails to start, after which it must be repaired. In an active block it
    applies only to a standby unit that an upgrade adds."""
    load_sharing: Annotated[float, Field(ge=0, le=10)] = 0.0
    """When units fail, each survivor's failure rate grows as its load to this power. The stated rate is that
    with no unit failed."""
    common_cause: Probability = 0.0
    """The share of a unit's failure rate that strikes all the units at once (the beta factor)."""
    common_cause_repair_time: Hours | None = None
    """The time to restore all the units after a common cause. Without it, they are repaired one by one."""
    crews: Count | None = None
    """How many of the block's units can be repaired at once. By default, all."""
    repair_wait: Annotated[Duration, Field(le=1e15)] = 0.0
    """The mean time that a free crew takes to arrive."""
    operator_share: Probability = 0.0
    """The share of failures that the operator mends, with no wait and no crew."""
    operator_repair_time: Hours | None = None
    """The mean time that the operator's repairs take. By default, `repair_time`."""

    add_cost: Amount | None = None
    """The price of one more running unit."""
    standby_cost: Amount | None = None
    """The price of one more standby unit. By default, `add_cost`."""
    upkeep: Amount | None = None
    """An added unit's yearly upkeep. Without it, a fitted unit that runs is charged its family's
    `planned_cost` for each replacement and repair."""
    weight: Amount = 0.0
    """An added unit's weight, in any unit that limits you, such as floor space."""
    max_added: Annotated[int, Field(ge=0, le=8, strict=True)] = 2
    """The most units that a set of upgrades may add to the block. 0 forbids adding any."""
    better_cost: Amount | None = None
    """The price of a better part."""
    better_factor: Factor = 2.0
    """How many times as long the better part lives."""
    crew_cost: Amount | None = None
    """The price of one more repair crew, for a block that states its `crews`."""
    crew_upkeep: Amount = 0.0
    """That crew's yearly cost."""
    faster_cost: Amount | None = None
    """The price of faster repairs."""
    faster_factor: Factor = 2.0
    """How many times as fast those repairs are."""

    @property
    def arrangement(self) -> Arrangement:
        return Arrangement(
            units=self.units,
            needed=self.needed,
            spares=0 if self.standby == "active" else self.units - self.needed,
            standby_factor=self.standby_factor if self.standby == "warm" else 0.0,
            start_refusal=self.start_refusal,
            load_sharing=self.load_sharing,
            common_cause=self.common_cause,
            common_cause_repair_time=self.common_cause_repair_time,
            crews=self.crews,
            repair_wait=self.repair_wait,
            operator_share=self.operator_share,
            operator_repair_time=self.operator_repair_time,
        )

    @property
    def is_fitted(self) -> bool:
        return self.asset is not None or self.family is not None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        for key, partner in _GOES_WITH.items():
            if key in given and partner not in given:
                raise ValueError(f"{key} needs {partner} beside it")
        sources = [key for key in _SOURCES if key in given]
        if len(sources) != 1:
            found = f", not {' and '.join(sources)}" if sources else ""
            raise ValueError(f"give one of {', '.join(_SOURCES)}{found}")
        allowed = {"reliability": _KEYS_OF_A_CHANCE, "probability": _KEYS_OF_A_CHANCE, "chain": {"chain"}}
        if stray := sorted(given - allowed.get(sources[0], given)):
            raise ValueError(f"{stray[0]} has no meaning for a block that is given by its {sources[0]}")
        if "standby_factor" in given and self.standby != "warm":
            raise ValueError('standby_factor needs standby = "warm"')
        _ = self.arrangement
        return self
