"""What the columns of a life table mean, from their names, and what the words in an event column mean."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

from bathtub.base.errors import FileRefused, UsageError
from bathtub.base.words import word_lists, word_meanings

_ABOUT_OUTCOMES = re.compile(
    "surviv|suspen|cens[ou]r|zensiert|unfail|failed|failures|defective|cracked|(^|_)still_|remaining_(units|parts)"
)
ROLES = tuple(role for role in word_lists("lives.columns") if role not in ("censor", "start", "end"))
_ROLE_OF, _CLOCK_OF = word_meanings("lives.columns"), word_meanings("lives.clocks")
_OUTCOME_OF = word_meanings("lives.outcomes")


def _key(text: str) -> str:
    letters = "".join(part for part in unicodedata.normalize("NFD", text) if not unicodedata.combining(part))
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", letters).lower()))


def describe_column(name: str) -> tuple[str | None, str]:
    """A column's role, if its name is known, and the clock that the name gives, as in "Age (km)"."""
    key = _key(name)
    if key in _ROLE_OF:
        return _ROLE_OF[key], ""
    if key in _CLOCK_OF and len(key) > 1:
        return "time", _CLOCK_OF[key]
    stem, _, last = key.rpartition("_")
    first, _, rest = key.partition("_")
    if last in _CLOCK_OF:
        return _ROLE_OF.get(stem.removesuffix("_in")), _CLOCK_OF[last]
    if first in _CLOCK_OF and rest in ("to_failure", "at_failure", "in_service", "run"):
        return "time", _CLOCK_OF[first]
    bare = re.sub(r"\s*[(\[].*", "", name)
    return describe_column(bare) if bare != name else (None, "")


def is_life_column(name: str) -> bool:
    return describe_column(name)[0] is not None


def speaks_of_outcomes(name: str) -> bool:
    """Whether a column's name is about parts that failed, or that did not."""
    return bool(_ABOUT_OUTCOMES.search(_key(name))) or (len(name) > 1 and outcome_of(name) == "suspended")


def is_cumulative(name: str) -> bool:
    return _key(name).startswith("cum")


def outcome_of(word: str) -> str | None:
    """One of failed, suspended, yes, no, interval, left, renewed, start and end."""
    opening = "start" if _ROLE_OF.get(_key(word)) == "start" else None
    return None if word.startswith("-") else _OUTCOME_OF.get(_key(word), opening)


def column_named(wanted: str, columns: Sequence[str], option: str) -> str:
    matches = [name for name in columns if name == wanted] or [
        name for name in columns if _key(name) == _key(wanted)
    ]
    if not matches:
        raise UsageError(f'{option}: the file has no column "{wanted}"; it has {listed(columns)}.')
    return matches[0]


def assign_roles(
    columns: Sequence[str], stated: Mapping[str, str], claimed: Collection[str]
) -> dict[str, str]:
    """The column for each role. What the user stated comes first, then a role's own name, then a synonym.

    The `claimed` columns have another use, and get a role only if it is stated.
    """
    roles = {}
    for role, wanted in stated.items():
        if role not in ROLES:
            raise UsageError(f'--column: "{role}" is not one of {", ".join(ROLES)}.')
        roles[role] = column_named(wanted, columns, "--column")
    for role in [role for role in word_lists("lives.columns") if role not in roles]:
        if role in ("event", "suspended", "censor") and stated.keys() & {"event", "suspended"}:
            continue
        free = [name for name in columns if name not in roles.values() and name not in claimed]
        # A repeated name is as good a candidate as the first, so neither may be picked in silence.
        bases = {name: re.sub(r" \(\d+\)$", "", name) for name in free}
        matches = [name for name in free if _key(bases[name]) == role] or [
            name for name in free if describe_column(bases[name])[0] == role
        ]
        if len(matches) > 1 and role not in ("system", "inspected"):
            raise FileRefused(
                f"The columns {listed(matches)} could each be the {role}. Choose with --column {role}=NAME."
            )
        if matches:
            roles[role] = matches[0]
    return roles


def listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name[:40]}"' for name in names[:12]) + ", ..." * (len(names) > 12)
