"""Read structure text such as "series(A, parallel(B, C))". It is parsed, never evaluated."""

import re

from bathtub.systems.diagrams.structure import Node, Vote, series
from bathtub.systems.errors import ModelError, TooLarge, unknown

MAX_DEPTH = 100
MAX_CHARACTERS = 500_000

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[(),=]|[^(),=\s'"][^(),=\n]*|\S""")
_DIAGRAM_WORDS = ("series", "parallel", "k_of_n", "majority")
_GATE_WORDS = ("or", "and", "vote")


def parse_structure(text: str) -> Node:
    """Read a block diagram as it is written in `plant.toml`.

    `series`, `parallel`, `k_of_n(k, ...)` and `majority`, each with an optional `voter=`.
    """
    return _Parser(text, _DIAGRAM_WORDS).whole()


def parse_gates(text: str) -> Node:
    """The failure logic `or`, `and` and `vote(k, ...)`, as the structure whose failure it describes."""
    return _Parser(text, _GATE_WORDS).whole()


def vote_gate(failed: int, members: tuple[Node, ...]) -> Vote:
    """Fails once so many members have failed."""
    Vote(failed, members)  # refuses k above n in the user's own terms
    return Vote(len(members) - failed + 1, members)


class _Parser:
    def __init__(self, text: str, words: tuple[str, ...]) -> None:
        if len(text) > MAX_CHARACTERS:
            raise TooLarge(f"the text is longer than the limit of {MAX_CHARACTERS:,} characters")
        self.tokens = [(found[0].strip(), found.start() + 1) for found in _TOKEN.finditer(text)]
        self.tokens += [("", len(text) + 1)] * 2
        self.at = 0
        self.words = words

    def whole(self) -> Node:
        node = self._node(depth=0)
        if self._peek():
            raise self._expected("the end")
        return node

    def _peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead][0]

    def _take(self, token: str) -> bool:
        found = self._peek() == token
        self.at += found
        return found

    def _expected(self, what: str) -> ModelError:
        token, place = self.tokens[self.at]
        found = f'"{token:.40}"' if token else "the end"
        return ModelError(f"expected {what} at character {place}, but found {found}")

    def _node(self, depth: int) -> Node:
        token, place = self.tokens[self.at]
        if token in ("", "(", ")", ",", "=", "'", '"'):
            raise self._expected("a name")
        self.at += 1
        if token[0] in "'\"":
            return token[1:-1]
        if not self._take("("):
            return token
        word = token.lower()
        if word not in self.words:
            raise ModelError(
                f"at character {place}, {unknown('group', token, ())}; use {', '.join(self.words)}"
            )
        if depth >= MAX_DEPTH:
            raise TooLarge(f"at character {place}, groups are nested past the limit of {MAX_DEPTH}")
        count = self._count() if word in ("k_of_n", "vote") else 0
        members, voters = self._members(depth)
        try:
            group = _group(word, count, members)
        except ModelError as error:
            raise ModelError(f"{word} at character {place}: {error}") from None
        return series(group, *voters) if voters else group

    def _count(self) -> int:
        token = self._peek()
        if not re.fullmatch(r"-?[0-9]{1,9}", token):
            raise self._expected("a whole number, k,")
        self.at += 1
        if not self._take(","):
            raise self._expected("a comma")
        return int(token)

    def _members(self, depth: int) -> tuple[tuple[Node, ...], list[Node]]:
        members: list[Node] = []
        voters: list[Node] = []
        while not self._take(")"):
            is_voter = (self._peek(), self._peek(1)) == ("voter", "=")
            self.at += 2 * is_voter
            (voters if is_voter else members).append(self._node(depth + 1))
            if not self._take(",") and self._peek() != ")":
                raise self._expected('a comma or ")"')
        return tuple(members), voters


def _group(word: str, count: int, members: tuple[Node, ...]) -> Vote:
    if word == "vote":
        return vote_gate(count, members)
    if word in ("series", "or"):
        return Vote(len(members), members)
    return Vote({"k_of_n": count, "majority": len(members) // 2 + 1}.get(word, 1), members)
