"""Which blocks must work for a system to work. Settings use this module, so it imports nothing heavy."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from bathtub.systems.errors import ModelError, TooLarge

MAX_BLOCKS = 2000
MAX_REFERENCES = 20_000
MAX_NODES = 200_000


@dataclass(frozen=True)
class Vote:
    """Works while `needed` members work: all of them in series, one in parallel."""

    needed: int
    members: tuple["Node", ...]

    def __post_init__(self) -> None:
        if not self.members:
            raise ModelError("a group needs at least one member")
        if not 1 <= self.needed <= len(self.members):
            raise ModelError(f"k is {self.needed}, but must be from 1 to n, which is {len(self.members)}")


@dataclass(frozen=True)
class Network:
    """Works while one-way `links` lead from the first vertex to the last through working members.

    A vertex that is None is a junction, which never fails.
    """

    vertices: tuple["Node | None", ...]
    links: tuple[tuple[int, int], ...]

    @property
    def members(self) -> tuple["Node", ...]:
        return tuple(vertex for vertex in self.vertices if vertex is not None)


@dataclass(frozen=True)
class GateCount:
    """Fails while the number of failed members is in `failing`: {0} for NOT, the odd numbers for XOR.

    A failure can then mend the system, which is no longer coherent.
    """

    failing: frozenset[int]
    members: tuple["Node", ...]


Node = str | Vote | Network | GateCount
"""A name stands for a block, or for a subsystem."""


def series(*members: Node) -> Vote:
    """A group that works while all its members do. A member is a block's name or another group."""
    return Vote(len(members), members)


def parallel(*members: Node) -> Vote:
    """A group that works while any of its members does."""
    return Vote(1, members)


def k_of_n(needed: int, *members: Node) -> Vote:
    """A group that works while at least k of its members do."""
    return Vote(needed, members)


def from_paths(paths: Sequence[Sequence[str]]) -> Vote:
    """The structure that has these path sets."""
    if not paths or not all(paths):
        raise ModelError("there must be at least one path, and each must name a block")
    return parallel(*(series(*dict.fromkeys(path)) for path in paths))


def names_in(node: Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    else:
        for member in node.members:
            yield from names_in(member)


def _has_tally(node: Node) -> bool:
    return not isinstance(node, str) and (isinstance(node, GateCount) or any(map(_has_tally, node.members)))


def renamed(node: Node, new_name: Callable[[str], str]) -> Node:
    if isinstance(node, str):
        return new_name(node)
    if isinstance(node, Vote | GateCount):
        return replace(node, members=tuple(renamed(member, new_name) for member in node.members))
    vertices = tuple(None if vertex is None else renamed(vertex, new_name) for vertex in node.vertices)
    return Network(vertices, node.links)


@dataclass(frozen=True, eq=False)
class Structure:
    """A whole structure, with its named subsystems.

    A block or subsystem that is named in several places is one and the same.

    `max_nodes` limits the size of its decision diagrams.
    """

    root: Node
    subsystems: Mapping[str, Node] = field(default_factory=dict)
    max_nodes: int = MAX_NODES

    def __post_init__(self) -> None:
        if len(self.blocks) > MAX_BLOCKS:
            raise TooLarge(f"{len(self.blocks):,} blocks are more than the limit of {MAX_BLOCKS:,}")

    @property
    def blocks(self) -> tuple[str, ...]:
        """In the order of first mention, depth first."""
        return self._walk[0]

    @property
    def build_order(self) -> tuple[str, ...]:
        """The subsystems in use, each after those that it is made of."""
        return self._walk[1]

    @cached_property
    def is_coherent(self) -> bool:
        return not any(map(_has_tally, (self.root, *(self.subsystems[name] for name in self.build_order))))

    @cached_property
    def _walk(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        blocks: dict[str, None] = {}
        finished: dict[str, None] = {}
        trail: dict[str, None] = {}
        pending = [names_in(self.root)]
        references = 0
        while pending:
            name = next(pending[-1], None)
            if name is None:
                pending.pop()
                if trail:
                    finished[trail.popitem()[0]] = None
                continue
            if (references := references + 1) > MAX_REFERENCES:
                raise TooLarge(f"the structure is past the limit of {MAX_REFERENCES:,} mentions of names")
            if name in trail:
                cycle = [*list(trail)[list(trail).index(name) :][:20], name]
                raise ModelError(f"there is a cycle: {' -> '.join(cycle)}")
            if name not in self.subsystems:
                blocks[name] = None
            elif name not in finished:
                trail[name] = None
                pending.append(names_in(self.subsystems[name]))
        return tuple(blocks), tuple(finished)

    def split(self, *, in_series: bool) -> list["Structure"]:
        """The structure as a series (or a parallel) of pieces that share no block."""
        members = self._members(in_series)
        leader = list(range(len(members)))

        def leader_of(index: int) -> int:
            while leader[index] != index:
                leader[index] = leader[leader[index]]
                index = leader[index]
            return index

        first_seen_in: dict[str, int] = {}
        for index, member in enumerate(members):
            names = list(names_in(member))
            while names:
                name = names.pop()
                if name in first_seen_in:
                    leader[leader_of(index)] = leader_of(first_seen_in[name])
                    continue
                first_seen_in[name] = index
                if name in self.subsystems:
                    names.extend(names_in(self.subsystems[name]))
        groups: dict[int, list[Node]] = {}
        for index, member in enumerate(members):
            groups.setdefault(leader_of(index), []).append(member)
        if len(groups) == 1:
            return [self]
        join = series if in_series else parallel
        return [replace(self, root=join(*group)) for group in groups.values()]

    def _members(self, in_series: bool) -> list[Node]:
        members: list[Node] = []
        opened: set[str] = set()
        pending = [self.root]
        while pending:
            node = pending.pop()
            if isinstance(node, str) and node in self.subsystems:
                if node not in opened:
                    opened.add(node)
                    pending.append(self.subsystems[node])
            elif isinstance(node, Vote) and node.needed == (len(node.members) if in_series else 1):
                pending.extend(reversed(node.members))
            else:
                members.append(node)
        return members
