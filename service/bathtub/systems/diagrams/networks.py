"""Structures given as a graph of edges."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from bathtub.systems.diagrams.structure import Network
from bathtub.systems.errors import ModelError, TooLarge

MAX_EDGES = 5000


def from_edges(edges: Sequence[Sequence[str]], source: str = "in", sink: str = "out") -> Network:
    """The structure of a network.

    Edges are `[from, to]`, one way between blocks, or `[junction, junction, block]`, both ways.
    """
    if len(edges) > MAX_EDGES:
        raise TooLarge(f"{len(edges):,} edges are more than the limit of {MAX_EDGES:,}")
    if {len(edge) for edge in edges} not in ({2}, {3}):
        raise ModelError("write every edge as [from, to], or every edge as [junction, junction, block]")
    ends = {name for edge in edges for name in edge[:2]}
    if source == sink or not {source, sink} <= ends:
        raise ModelError(f'the edges must lead from "{source}" to "{sink}"; source and sink name other ends')

    # A block on an edge is keyed by the number of the edge, as it may be on several.
    holds: dict[str | int, str | None] = {source: None, sink: None}
    links: list[tuple[str | int, str | int]] = []
    for number, (start, end, *block) in enumerate(edges):
        for name in (start, end):
            holds.setdefault(name, None if block else name)
        if block:
            holds[number] = block[0]
            links += [(start, number), (number, end), (end, number), (number, start)]
        else:
            links.append((start, end))

    reached = _reached(source, links)
    if sink not in reached:
        raise ModelError(f'no route leads from "{source}" to "{sink}"')
    leading_out = _reached(sink, [(end, start) for start, end in links])
    if stray := [key for key in holds if key not in reached or key not in leading_out]:
        raise ModelError(f'"{stray[0]}" is on no route from "{source}" to "{sink}"')
    index = {key: place for place, key in enumerate([*(key for key in reached if key != sink), sink])}
    return Network(
        tuple(holds[key] for key in index),
        tuple(dict.fromkeys((index[start], index[end]) for start, end in links)),
    )


def _reached(start: str, links: Iterable[tuple[str | int, str | int]]) -> dict[str | int, None]:
    """Breadth first."""
    following = defaultdict(list)
    for here, there in links:
        following[here].append(there)
    queue: list[str | int] = [start]
    reached = dict.fromkeys(queue)
    for here in queue:
        for there in following[here]:
            if there not in reached:
                reached[there] = None
                queue.append(there)
    return reached
