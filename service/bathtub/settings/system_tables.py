"""The tables `[system.NAME]`, `[fault_tree.NAME]` and `[chain.NAME]`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from bathtub.settings.blocks import Amount, BlockSettings, Hours, Name, Rate
from bathtub.settings.section import Section
from bathtub.systems.diagrams.networks import from_edges
from bathtub.systems.diagrams.parser import parse_gates, parse_structure
from bathtub.systems.diagrams.structure import Node, from_paths, names_in
from bathtub.systems.errors import ModelError
from bathtub.systems.markov.chains import Chain

Target = Annotated[float, Field(gt=0, lt=1, strict=True)]
_USUAL_ENDS = (("in", "out"), ("input", "output"), ("start", "end"), ("source", "sink"), ("s", "t"))


@contextmanager
def place(where: str) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{where}: {error}") from None


class StudySettings(Section):
    """What is asked of a system, fault tree or chain."""

    downtime_cost: Amount | None = None
    """The cost of each hour that the system is down. By default, that of `[redundancy]`."""
    mission_time: Hours | None = None
    """The time at which the system's reliability is given."""
    target_reliability: Target | None = None
    """Gives the MTBF that this reliability over `mission_time` demands, and each block's share of it."""
    target_availability: Target | None = None
    """Finds the cheapest set of upgrades that reaches this within `weight_limit`, whatever the budget."""
    budget: Amount | None = None
    """The most that the set of upgrades with the highest availability, or the most profit, may cost."""
    weight_limit: Amount | None = None
    """The most that a set of upgrades may weigh."""
    train_cost: Amount | None = None
    """The price of a second train. By default, the sum of `add_cost` over all units, if each has one."""
    train_upkeep: Amount | None = None
    """A second train's yearly upkeep. By default, the sum over its units."""
    train_weight: Amount | None = None
    """A second train's weight. By default, the sum over its units."""


@dataclass(frozen=True)
class StructureSettings:
    """One table's own structure. Keys of `places` are names; its values say where each is first used."""

    root: Node
    subsystems: dict[str, Node]
    blocks: dict[str, BlockSettings]
    places: dict[str, str]


def _layout(
    key: str,
    root: Node,
    table: str,
    texts: dict[str, str],
    parse: Callable[[str], Node],
    blocks: dict[str, BlockSettings],
) -> StructureSettings:
    subsystems = {}
    places = dict.fromkeys(names_in(root), key)
    for name, text in texts.items():
        with place(f"{table}.{name}"):
            if name in blocks:
                raise ModelError("a block or event has the same name")
            subsystems[name] = parse(text)
        for used in names_in(subsystems[name]):
            places.setdefault(used, f"{table}.{name}")
    return StructureSettings(root, subsystems, blocks, places)


class DiagramSettings(StudySettings):
    repair_time: Hours | None = None
    """The repair time of the blocks that have no other."""
    policy: Literal["current", "advised"] = "current"
    """Whether fitted parts are replaced as they are today, or at the advised age."""


class SystemSettings(DiagramSettings):
    structure: Name | None = None
    """The block diagram as nested groups, such as `"series(A, parallel(B, C))"`."""
    paths: list[list[Name]] | None = None
    """The block diagram as path sets. The system works while every block of some path works."""
    edges: list[list[Name]] | None = None
    """The block diagram as a network: one-way links `[from, to]`, or `[junction, junction, block]`."""
    source: Name = "in"
    """Where the network of `edges` starts."""
    sink: Name = "out"
    """Where the network of `edges` ends."""
    subsystems: dict[Name, Name] = Field(default_factory=dict)
    """Named groups, written like `structure`."""
    blocks: dict[Name, BlockSettings] = Field(default_factory=dict)
    """A block. It takes its failures from exactly one of `asset`, `family`, `failure_rate`, `mean_life`,
    `scale`, `reliability`, `probability` and `chain`."""

    @cached_property
    def layout(self) -> StructureSettings:
        given = [key for key in ("structure", "paths", "edges") if getattr(self, key) is not None]
        if len(given) > 1 or not (given or len(self.blocks) == 1):
            raise ModelError("give one of structure, paths and edges")
        key = given[0] if given else "structure"
        with place(key):
            root = self._root()
        return _layout(key, root, "subsystems", self.subsystems, parse_structure, self.blocks)

    def _root(self) -> Node:
        if self.paths is not None:
            return from_paths(self.paths)
        if self.edges is not None:
            return from_edges(self.edges, *self._ends(self.edges))
        return next(iter(self.blocks)) if self.structure is None else parse_structure(self.structure)

    def _ends(self, edges: list[list[str]]) -> tuple[str, str]:
        """As stated; or else the one usual pair of names that the edges hold and that are not blocks."""
        names = {name for edge in edges for name in edge[:2]}
        if self.model_fields_set & {"source", "sink"} or names & {self.source, self.sink}:
            return self.source, self.sink
        free = names - {*self.blocks, *self.subsystems}
        pairs = [
            (source, sink)
            for first, last in _USUAL_ENDS
            for source in free
            if source.casefold() == first
            for sink in free
            if sink.casefold() == last
        ]
        return pairs[0] if len(pairs) == 1 else (self.source, self.sink)

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _ = self.layout
        return self


class FaultTreeSettings(DiagramSettings):
    top: Name
    """The top event as nested gates, such as `"and(grid, or(switch, vote(2, A, B, C)))"`."""
    gates: dict[Name, Name] = Field(default_factory=dict)
    """Named intermediate gates, written like `top`."""
    events: dict[Name, BlockSettings] = Field(default_factory=dict)
    """A basic event: a bare probability, or a table with the keys of a block."""

    @cached_property
    def layout(self) -> StructureSettings:
        with place("top"):
            root = parse_gates(self.top)
        return _layout("top", root, "gates", self.gates, parse_gates, self.events)

    @field_validator("events", mode="before")
    @classmethod
    def _bare_probabilities(cls, events: Any) -> Any:
        if not isinstance(events, dict):
            return events
        return {name: e if isinstance(e, dict) else {"probability": e} for name, e in events.items()}

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _ = self.layout
        return self


class ChainSettings(StudySettings):
    start: Name | None = None
    """The state at time zero. By default, the first of `up`."""
    up: Annotated[list[Name], Field(min_length=1)]
    """The states in which it works."""
    rates: list[tuple[Name, Name, Rate]]
    """The transitions, each as a state, the next state and a rate per hour."""

    @cached_property
    def chain(self) -> Chain:
        return Chain(tuple(self.rates), tuple(self.up), self.up[0] if self.start is None else self.start)

    @field_validator("rates", mode="before")
    @classmethod
    def _triples(cls, rates: Any) -> Any:
        for number, rate in enumerate(rates if isinstance(rates, list) else (), 1):
            if not isinstance(rate, list | tuple) or len(rate) != 3:
                raise ValueError(f'write rate {number} as ["from", "to", rate per hour]')
        return rates

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _ = self.chain
        return self
