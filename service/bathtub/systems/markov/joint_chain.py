"""One Markov chain for several blocks that fail and are repaired independently."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping

import numpy as np

from bathtub.models.arrays import floats
from bathtub.systems.blocks import Block
from bathtub.systems.diagrams.logic import Logic
from bathtub.systems.diagrams.structure import Node, Structure, Vote, names_in
from bathtub.systems.markov.solver import Markov
from bathtub.systems.units import Unit

_MOST_CELLS = 200_000_000


def joint_chain(logic: Logic, blocks: Mapping[str, Block], most_states: int) -> Markov | None:
    """The blocks' chains side by side, up where the structure works. Blocks left out must not matter."""
    if len(blocks) == 1:
        return next(iter(blocks.values())).markov
    most_states = min(most_states, _MOST_CELLS // len(logic.diagram.table))
    groups = _interchangeable(logic.structure, blocks)
    if 2 ** len(groups) > most_states:
        return None
    chains = [_counting(blocks[group[0]].markov, len(group)) for group in groups]
    size = math.prod(chain.size for chain in chains)
    if size > most_states:
        return None
    states = np.arange(size)
    row_of = {name: row for row, name in enumerate(logic.blocks)}
    up = np.ones((len(row_of), size))
    start = np.ones(size)
    sources, targets, rates = [], [], []
    stride = 1
    for group, chain in zip(groups, chains, strict=True):
        own = states // stride % chain.size
        for place, name in enumerate(group):
            up[row_of[name]] = chain.up[own] if len(group) == 1 else own <= place
        start *= chain.start[own]
        others = states[own == 0, None]
        sources.append((others + stride * chain.source).ravel())
        targets.append((others + stride * chain.target).ravel())
        rates.append(np.tile(chain.rate, len(others)))
        stride *= chain.size
    works = logic.diagram.chances(up, 1 - up)[0] > 0.5
    return Markov(
        np.concatenate(sources), np.concatenate(targets), floats(np.concatenate(rates)), works, start
    )


def _interchangeable(structure: Structure, blocks: Mapping[str, Block]) -> list[list[str]]:
    """Like single units that vote together and appear nowhere else; every other block is a group of one."""
    nodes = [structure.root, *(structure.subsystems[name] for name in structure.build_order)]
    mentions = Counter(name for node in nodes for name in names_in(node))
    voter_in = {
        member: number
        for number, vote in enumerate(vote for node in nodes for vote in _votes(node))
        for member in vote.members
        if isinstance(member, str) and mentions[member] == 1
    }
    groups: dict[Hashable, list[str]] = {}
    for name, block in blocks.items():
        key: Hashable = name
        is_single = isinstance(block.unit, Unit) and block.arrangement.units == 1
        if name in voter_in and is_single and block.markov.size == 2:
            key = (voter_in[name], *_rates_out(block.markov))
        groups.setdefault(key, []).append(name)
    return list(groups.values())


def _votes(node: Node) -> Iterator[Vote]:
    if isinstance(node, Vote):
        yield node
    for member in () if isinstance(node, str) else node.members:
        yield from _votes(member)


def _counting(one: Markov, copies: int) -> Markov:
    """Copies of a chain that starts up (state 0) and may go down (1), with the count down as the state."""
    if copies == 1:
        return one
    failing, mending = _rates_out(one)
    moves = [(down, down + 1, (copies - down) * failing) for down in range(copies)]
    moves += [(down + 1, down, (down + 1) * mending) for down in range(copies)]
    return Markov.of([True] * copies + [False], moves)


def _rates_out(chain: Markov) -> list[float]:
    return [float(chain.rate[chain.source == state].sum()) for state in range(chain.size)]
