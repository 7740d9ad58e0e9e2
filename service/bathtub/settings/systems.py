"""The plant's systems, each assembled from the tables that it names."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from bathtub.settings.blocks import Amount, BlockSettings, Hours, Name
from bathtub.settings.section import Section
from bathtub.settings.system_tables import (
    ChainSettings,
    DiagramSettings,
    FaultTreeSettings,
    StudySettings,
    SystemSettings,
    place,
)
from bathtub.systems.diagrams.structure import Node, Structure, renamed
from bathtub.systems.errors import ModelError, unknown
from bathtub.systems.results import SystemKind

Years = Annotated[float, Field(gt=0, le=100, strict=True)]


class RedundancySettings(Section):
    downtime_cost: Amount | None = None
    """The cost of an hour's downtime, for a system or a family that states none."""
    repair_time: Hours | None = None
    """The repair time where none is logged or stated."""
    payback_within_years: Years = 5.0
    """An upgrade pays if it pays back by then."""
    max_nodes: Annotated[int, Field(ge=1, le=20_000_000, strict=True)] | None = None
    """The limit on the size of a system's decision diagram, by default 200,000 nodes."""
    add_cost: dict[Name, Amount] = Field(default_factory=dict)
    """For a plant with no system, the price of a standby unit, by class or by asset."""
    covered: dict[Name, StrictBool] = Field(default_factory=dict)
    """For a plant with no system, whether other machines take over when one is down, by class or by asset.
    One that is covered is not weighed for a standby unit."""


@dataclass(frozen=True)
class Assembly:
    """A system with those that it names laid in. Each block comes with the table that describes it."""

    structure: Structure
    blocks: dict[str, tuple[BlockSettings, DiagramSettings]]


class SystemsSettings(Section):
    """The plant's keys that describe its systems."""

    system: dict[Name, SystemSettings] = Field(default_factory=dict)
    """A reliability block diagram. Give one of `structure`, `paths` and `edges`, unless it has one block."""
    fault_tree: dict[Name, FaultTreeSettings] = Field(default_factory=dict)
    """A fault tree."""
    chain: dict[Name, ChainSettings] = Field(default_factory=dict)
    """A Markov chain."""
    redundancy: RedundancySettings = Field(default_factory=RedundancySettings)
    """What holds for every system, and for assets that are in none."""

    @property
    def system_names(self) -> list[str]:
        return [*self.system, *self.fault_tree, *self.chain]

    def kind_of(self, name: str) -> SystemKind:
        return "system" if name in self.system else "fault_tree" if name in self.fault_tree else "chain"

    def study_of(self, name: str) -> StudySettings:
        return self.system.get(name) or self.fault_tree.get(name) or self.chain[name]

    def assemble(self, name: str) -> Assembly:
        """The blocks of another system that this one names are called "other.block"."""
        if name in self.chain:
            return Assembly(Structure(name), {name: (BlockSettings(chain=name), DiagramSettings())})
        return _Assembler(self, name).assembly()

    @model_validator(mode="after")
    def _systems_are_sound(self) -> Self:
        names = self.system_names
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise ValueError(f'"{twice}" names more than one system, fault tree or chain')
        for name in names:
            self.assemble(name)
        return self


class _Assembler:
    def __init__(self, settings: SystemsSettings, name: str) -> None:
        self.settings = settings
        self.name = name
        self.tables = [name]
        self.subsystems: dict[str, Node] = {}
        self.blocks: dict[str, tuple[BlockSettings, DiagramSettings]] = {}
        self.meanings: dict[str, tuple[str, str]] = {}
        self.on_asset: dict[str, list[tuple[str, str]]] = {}

    def assembly(self) -> Assembly:
        roots = {}
        for table in self.tables:
            roots[table] = self._lay_in(table)
        root = roots[self.name]
        self.subsystems |= {
            name: node for name, node in roots.items() if self.meanings.get(name) == ("", name)
        }
        with place(f"{self.settings.kind_of(self.name)}.{self.name}"):
            return Assembly(Structure(root, self.subsystems), self.blocks)

    def _lay_in(self, owner: str) -> Node:
        table = self.settings.system.get(owner) or self.settings.fault_tree[owner]
        layout = table.layout
        heading = f"{self.settings.kind_of(owner)}.{owner}"
        full: dict[str, str] = {}
        for name in [*layout.blocks, *layout.subsystems, *layout.places]:
            if name in full:
                continue
            with place(f"{heading}.{layout.places[name]}" if name in layout.places else heading):
                full[name] = self._resolve(owner, table, name)
        for name, node in layout.subsystems.items():
            self.subsystems[full[name]] = renamed(node, full.__getitem__)
        return renamed(layout.root, full.__getitem__)

    def _resolve(self, owner: str, table: SystemSettings | FaultTreeSettings, name: str) -> str:
        layout = table.layout
        if name in layout.blocks or name in layout.subsystems:
            full = self._claim(name if owner == self.name else f"{owner}.{name}", (owner, name))
            return self._add_block(owner, table, full, layout.blocks[name]) if name in layout.blocks else full
        if name not in self.settings.system_names:
            known = [*layout.blocks, *layout.subsystems, *self.settings.system_names]
            what = "block" if isinstance(table, SystemSettings) else "event or gate"
            raise ModelError(unknown(what, name, known))
        if name in self.settings.chain:
            self.blocks[name] = (BlockSettings(chain=name), table)
        elif name not in self.tables:
            self.tables.append(name)
        return self._claim(name, ("", name))

    def _claim(self, full: str, meaning: tuple[str, str]) -> str:
        if self.meanings.setdefault(full, meaning) != meaning:
            raise ModelError(f'"{full}" would mean two things in system "{self.name}": rename one')
        return full

    def _add_block(self, owner: str, table: DiagramSettings, full: str, block: BlockSettings) -> str:
        """One machine cannot back itself up, so an asset is one block wherever it is named."""
        if block.chain is not None and block.chain not in self.settings.chain:
            raise ModelError(f'block "{full}" names the {unknown("chain", block.chain, self.settings.chain)}')
        if block.asset is not None:
            namesakes = self.on_asset.setdefault(block.asset.casefold(), [])
            for other_owner, other in namesakes:
                components = (self.blocks[other][0].component, block.component)
                if components[0] == components[1] and other_owner != owner:
                    return other
                if components[0] == components[1] or None in components:
                    raise ModelError(
                        f'blocks "{other}" and "{full}" are both the asset "{block.asset}": use one block '
                        "in both places, or units = 2 for two like machines"
                    )
            namesakes.append((owner, full))
        self.blocks[full] = (block, table)
        return full
