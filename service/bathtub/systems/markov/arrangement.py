"""How the like units of one block back each other up, and the Markov chain that follows from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bathtub.systems.errors import ModelError, TooLarge

MAX_UNITS = 100
MAX_STATES = 5000


@dataclass(frozen=True)
class Arrangement:
    """A block's like units.

    `needed` of `units` must work. `spares` of them stand by; the others run.

    A unit that stands by fails at `standby_factor` times the running rate, and refuses to start with the
    chance `start_refusal`, which counts as its failure. When fewer units run than should, the rate of each
    grows as its load to the power `load_sharing`. The share `common_cause` of the rate strikes all units at
    once. The operator mends the share `operator_share` of failures; the rest queue for one of `crews`
    (None: one for each unit), which takes `repair_wait` to arrive.
    """

    units: int = 1
    needed: int = 1
    spares: int = 0
    standby_factor: float = 0.0
    start_refusal: float = 0.0
    load_sharing: float = 0.0
    common_cause: float = 0.0
    common_cause_repair_time: float | None = None
    crews: int | None = None
    repair_wait: float = 0.0
    operator_share: float = 0.0
    operator_repair_time: float | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.needed <= self.units:
            raise ModelError(f"needed is {self.needed}, but must be from 1 to units, which is {self.units}")
        if not 0 <= self.spares <= self.units - self.needed:
            raise ModelError("the units that run must be at least as many as are needed")
        if self.units > MAX_UNITS:
            raise TooLarge(f"{self.units:,} units are more than the limit of {MAX_UNITS}")
        if (states := self._most_states()) > MAX_STATES:
            raise TooLarge(f"its Markov chain would have {states:,} states; the limit is {MAX_STATES:,}")

    @property
    def running(self) -> int:
        return self.units - self.spares

    @property
    def crew_count(self) -> int:
        return min(self.crews or self.units, self.units)

    @property
    def independent(self) -> bool:
        """Whether units fail and are mended apart, so that only mean times matter in the long run."""
        linked = self.spares or self.common_cause or (self.load_sharing and self.units > self.needed)
        return not linked and self.crew_count == self.units

    def mean_outage(self, repair_time: float) -> float:
        """Of a unit that does not queue."""
        by_operator = self.operator_share * (self.operator_repair_time or repair_time)
        return by_operator + (1 - self.operator_share) * (self.repair_wait + repair_time)

    def _most_states(self) -> int:
        return 1 + sum(
            (min(queued, self.crew_count) + 1 if self.repair_wait else 1)
            * (self.units - queued + 1 if self.operator_share else 1)
            for queued in range(self.units + 1)
        )


class State(NamedTuple):
    """Failed units: those left to the crews, those of them under repair, and those with the operator."""

    queued: int = 0
    in_repair: int = 0
    with_operator: int = 0
    struck: bool = False

    def working(self, units: int) -> int:
        return 0 if self.struck else units - self.queued - self.with_operator

    def __str__(self) -> str:
        if self.struck:
            return "common cause"
        counts = {
            "in repair": self.in_repair,
            "waiting": self.queued - self.in_repair,
            "with the operator": self.with_operator,
        }
        return ", ".join(f"{count} {word}" for word, count in counts.items() if count) or "all working"


def generate_chain(
    arrangement: Arrangement, failure_rate: float, repair_time: float | None
) -> tuple[list[State], list[tuple[int, int, float]]]:
    """The states, and the transitions as (from, to, rate). In state 0 every unit works."""
    states = [State()]
    index = {State(): 0}
    transitions = []
    for number, state in enumerate(states):
        moves = list(_failures(arrangement, state, failure_rate, repaired=repair_time is not None))
        if repair_time is not None:
            moves += _repairs(arrangement, state, repair_time)
        for target, rate in moves:
            if rate > 0:
                if target not in index:
                    index[target] = len(states)
                    states.append(target)
                transitions.append((number, index[target], rate))
    return states, transitions


def _failures(plan: Arrangement, state: State, rate: float, repaired: bool) -> Iterator[tuple[State, float]]:
    working = state.working(plan.units)
    if not working:
        return
    running = min(working, plan.running)
    idle = working - running
    own_rate = rate * (1 - plan.common_cause)
    load = plan.running / max(running, plan.needed)
    running_rate = running * own_rate * load**plan.load_sharing
    for refused in range(idle + 1):
        chance = plan.start_refusal**refused * (1 - plan.start_refusal if refused < idle else 1)
        yield from _lose(plan, state, 1 + refused, running_rate * chance, repaired)
    yield from _lose(plan, state, 1, idle * own_rate * plan.standby_factor, repaired)
    if plan.common_cause_repair_time is None:
        yield from _lose(plan, state, working, rate * plan.common_cause, repaired)
    else:
        yield State(struck=True), rate * plan.common_cause


def _lose(
    plan: Arrangement, state: State, lost: int, rate: float, repaired: bool
) -> Iterator[tuple[State, float]]:
    """The operator may take the first of the units lost; any lost with it go to the crews."""
    share = plan.operator_share if repaired else 0.0
    for to_operator, chance in ((0, 1 - share), (1, share)):
        if rate * chance > 0:
            queued = state.queued + lost - to_operator
            yield _state(plan, queued, state.in_repair, state.with_operator + to_operator), rate * chance


def _repairs(plan: Arrangement, state: State, repair_time: float) -> Iterator[tuple[State, float]]:
    queued, in_repair, with_operator, struck = state
    if struck:
        yield State(), 1 / (plan.common_cause_repair_time or repair_time)
        return
    yield _state(plan, queued - 1, in_repair - 1, with_operator), in_repair / repair_time
    if plan.repair_wait:
        on_their_way = min(queued, plan.crew_count) - in_repair
        yield State(queued, in_repair + 1, with_operator), on_their_way / plan.repair_wait
    operator_time = plan.operator_repair_time or repair_time
    yield State(queued, in_repair, with_operator - 1), with_operator / operator_time


def _state(plan: Arrangement, queued: int, in_repair: int, with_operator: int) -> State:
    """With no wait, a free crew starts at once."""
    return State(queued, in_repair if plan.repair_wait else min(queued, plan.crew_count), with_operator)
