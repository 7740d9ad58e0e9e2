"""What is known of a system once it has been analysed. Times are calendar hours; None means undefined."""

from dataclasses import dataclass
from typing import Literal

from bathtub.base.messages import Message

SystemKind = Literal["system", "fault_tree", "chain"]
Change = Literal["active_unit", "standby_unit", "better_part", "extra_crew", "faster_repair", "second_train"]
NodeKind = Literal["block", "series", "parallel", "k_of_n", "network", "junction", "collapsed"]
Basis = Literal["availability", "mission"]
"""What importance and upgrades weigh: the steady availability or, where some block is never repaired, the
chance of working at `SystemResult.time`."""


@dataclass(frozen=True)
class DiagramNode:
    """A block diagram to draw. Paths are a parallel of series; a fault tree is drawn as its block diagram.

    A `collapsed` node stands for a group of `size` blocks that is too large to show. A `network` joins its
    members by `links` (pairs of indexes into `members`, left to right); its first and last members are the
    junctions where the flow enters and leaves, and each member has a `column` and a `row`, from zero.
    """

    kind: NodeKind
    name: str = ""
    members: tuple["DiagramNode", ...] = ()
    needed: int = 1
    """Of the members of a k_of_n, or of the units of a block."""
    units: int = 1
    standby: Literal["active", "warm", "cold"] = "active"
    weak: bool = False
    share: float | None = None
    """A block's criticality: the share of the system's downtime that it decides."""
    repeated: bool = False
    """The same block is drawn in another place too."""
    size: int = 1
    links: tuple[tuple[int, int], ...] = ()
    column: int = 0
    row: int = 0


@dataclass(frozen=True)
class Importance:
    block: str
    unavailability: float
    birnbaum: float
    """The chance that the system works with this block and not without it."""
    criticality: float | None
    """The share of the system's unavailability that would go if this block never failed."""
    fussell_vesely: float | None
    """Given that the system is down, the chance that a minimal cut with this block is down."""
    availability_without: float
    """The system's, with this block out of service."""


@dataclass(frozen=True)
class BlockFigures:
    """The figures that went in. The rate and repair time are those of one unit."""

    block: str
    source: Message
    units: int
    needed: int
    failure_rate: float | None
    repair_time: float | None
    repair_time_assumed: bool
    families: tuple[str, ...] = ()
    asset: str | None = None


@dataclass(frozen=True)
class StateFigures:
    """One state of the chain of a system that is a single block."""

    state: str
    up: bool
    probability: float
    """In the long run."""
    mttf: float | None


@dataclass(frozen=True)
class Curves:
    """Against `times`. A curve that is undefined is empty."""

    times: tuple[float, ...] = ()
    reliability: tuple[float, ...] = ()
    reliability_no_repair: tuple[float, ...] = ()
    reliability_from_now: tuple[float, ...] = ()
    hazard: tuple[float | None, ...] = ()
    availability: tuple[float, ...] = ()
    repair_times: tuple[float, ...] = ()
    maintainability: tuple[float, ...] = ()
    """Against `repair_times`."""


@dataclass(frozen=True)
class Upgrade:
    """One change, made alone. Money is None wherever the cost behind it is unknown."""

    system: str
    """The system's name; for a single asset, the asset's."""
    block: str
    """For a second train, the system's name."""
    change: Change
    description: Message
    """Such as "Add a standby unit to F1"."""
    cost: float | None
    availability_before: float
    availability_after: float
    hours_saved_per_year: float | None
    upkeep_per_year: float | None = None
    saving_per_year: float | None = None
    """Net of the upkeep; it may be negative."""
    saving_low: float | None = None
    saving_high: float | None = None
    """The 90% interval given the fits; None where the saving rests on stated figures."""
    payback_years: float | None = None
    pays: bool | None = None
    """Whether it pays back within `SystemsResult.payback_within_years`."""
    chance_pays: float | None = None
    worth_up_to: float | None = None
    """The highest price at which it would pay back in time."""
    weight: float = 0.0
    single_asset: bool = False
    repair_time_assumed: bool = False
    notes: tuple[Message, ...] = ()
    hours_after_advice: float | None = None
    saving_after_advice: float | None = None
    payback_after_advice: float | None = None
    overlap: Message | None = None
    """With the last three: what is left of its worth once the interval advice is followed."""
    may_cover: str = ""
    """The class of a single asset, where nobody has said whether its like cover for it."""
    decision: Literal["accepted", "declined", "passed_over"] | None = None
    """A planner's answer to it, or to another upgrade of its block. It is then not urged again."""


@dataclass(frozen=True)
class PlanStep:
    block: str
    changes: tuple[Change, ...]
    """A change appears twice where two units are added."""
    description: Message
    cost: float


@dataclass(frozen=True)
class Plan:
    """Upgrades made together. With no steps, the best plan is to buy nothing."""

    steps: tuple[PlanStep, ...]
    cost: float
    weight: float
    availability: float
    saving_per_year: float | None
    payback_years: float | None
    exact: bool = True
    """False where the search met its size limit, so that a better plan may exist."""


@dataclass(frozen=True)
class Plans:
    """The best sets of upgrades for a budget, profit and a target, and the curve of cost against
    availability."""

    budget: float | None = None
    weight_limit: float | None = None
    target: float | None = None
    within_budget: Plan | None = None
    """The highest availability that the budget and weight limit allow."""
    most_profitable: Plan | None = None
    """The greatest saving over the payback period less the price, within the same limits."""
    for_target: Plan | None = None
    """The cheapest that meets the target; None if none does."""
    frontier: tuple[tuple[float, float], ...] = ()
    """Cost, and the best availability that it buys."""


@dataclass(frozen=True)
class BlockTarget:
    """A block's part of a mission target, with every failure rate scaled by the same factor."""

    block: str
    reliability: float
    mtbf: float | None


@dataclass(frozen=True)
class MissionTarget:
    time: float
    reliability: float
    met: bool
    required_mtbf: float
    """The mean time to failure that the whole system needs, at a constant rate."""
    equal_reliability: float | None
    """What each block needs if all are held to the same figure."""
    equal_mtbf: float | None
    shares: tuple[BlockTarget, ...] = ()


@dataclass(frozen=True)
class SystemResult:
    """One system's availability, reliability, mean times, minimal cut sets and importance measures.

    `reliability`, `hazard` and `mttf` run from new to the system's first failure, with failed units
    repaired meanwhile wherever they have a repair time. The `no_repair` and `from_now` figures repair
    nothing; `from_now` starts at the parts' present ages.
    """

    name: str
    kind: SystemKind = "system"
    problem: Message | None = None
    """Why it could not be evaluated; the figures are then empty."""
    availability: float | None = None
    unavailability: float | None = None
    mttf: float | None = None
    mttf_no_repair: float | None = None
    mttf_from_now: float | None = None
    mut: float | None = None
    mdt: float | None = None
    mtbf: float | None = None
    """MUT + MDT."""
    failure_frequency: float | None = None
    downtime_per_year: float | None = None
    downtime_cost_per_year: float | None = None
    time: float | None = None
    """The time to which the next seven figures refer."""
    reliability: float | None = None
    reliability_no_repair: float | None = None
    reliability_from_now: float | None = None
    hazard: float | None = None
    instant_availability: float | None = None
    mission_availability: float | None = None
    maintainability: float | None = None
    basis: Basis = "availability"
    weakest_block: str | None = None
    importance: tuple[Importance, ...] = ()
    """Most critical first."""
    irrelevant_blocks: tuple[str, ...] = ()
    minimal_cuts: tuple[tuple[str, ...], ...] = ()
    """Likeliest first, up to a cap; so are the paths."""
    cut_probabilities: tuple[float, ...] = ()
    cut_count: int | None = None
    cuts_by_order: tuple[tuple[int, int], ...] = ()
    minimal_paths: tuple[tuple[str, ...], ...] = ()
    path_count: int | None = None
    blocks: tuple[BlockFigures, ...] = ()
    states: tuple[StateFigures, ...] = ()
    diagram: DiagramNode | None = None
    curves: Curves = Curves()
    verdict: Message | None = None
    """What to buy, in one sentence, or that nothing pays."""
    plans: Plans | None = None
    mission_target: MissionTarget | None = None
    notes: tuple[Message, ...] = ()
    """Assumptions and approximations that the reader must be told."""


@dataclass(frozen=True)
class AssetLoss:
    """What the failures of an asset that is in no system are expected to cost."""

    asset: str
    failures_per_year: float
    downtime_per_year: float
    cost_per_year: float | None
    repair_time_assumed: bool


@dataclass(frozen=True)
class SystemsResult:
    """All that a run found of a plant's systems, or of its single assets if it describes none."""

    systems: tuple[SystemResult, ...] = ()
    upgrades: tuple[Upgrade, ...] = ()
    """Best first: those that pay, by payback; those with no price, by saving; those that do not pay."""
    assets: tuple[AssetLoss, ...] = ()
    """The dearest single assets; filled where no system is described."""
    payback_within_years: float = 5.0
    notes: tuple[Message, ...] = ()
