"""What is asked of a system."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Study:
    """What is asked of a system.

    `time` is the mission's length, `downtime_cost` is per hour and `train_upkeep` per year.

    A second train's cost, upkeep and weight default to the sums over its units. `list_cap` is how many
    minimal cuts and paths are listed.
    """

    time: float | None = None
    downtime_cost: float | None = None
    target_reliability: float | None = None
    target_availability: float | None = None
    budget: float | None = None
    weight_limit: float | None = None
    train_cost: float | None = None
    train_upkeep: float | None = None
    train_weight: float | None = None
    payback_within_years: float = 5.0
    currency: str = ""
    list_cap: int = 100
