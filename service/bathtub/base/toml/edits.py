"""Change some keys of a TOML text, and leave its comments and layout as they are."""

import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import reduce
from itertools import groupby
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Table

from bathtub.base.errors import BathtubError
from bathtub.base.toml.text import spelt, spelt_key, wrapped

_ON_ONE_LINE = ("when", "unless")

Place = tuple[str | int, ...]
Form = Callable[[Any, str, Any], Any]
"""Makes a value ready to go in a table or a list, under a key."""


class Uneditable(BathtubError):
    """The text is laid out in such a way that the edit would change more than was asked."""


@dataclass(frozen=True)
class Put:
    """Set a key. With None, remove it, or an item of a list."""

    place: Place
    value: object


@dataclass(frozen=True)
class Insert:
    """Add a table to a list of tables. `place` ends with the position that it is to have."""

    place: Place
    value: Mapping[str, object]


@dataclass(frozen=True)
class Rename:
    place: Place
    name: str


Edit = Put | Insert | Rename


def edited(text: str, edits: Sequence[Edit]) -> str:
    """The result is read back, and must say just what the same edits make of the plain values."""
    for _, of_one_table in groupby(edits, lambda edit: (type(edit), edit.place[:-1])):
        text = _edited_together(text, list(of_one_table))
    return text


def with_comments_changed(text: str, places: Sequence[Place], change: Callable[[str], str]) -> str:
    """`change` is given each key or header at or under `places`, with the comments above and beside it.

    A place may pass through one list of tables, at the top. A change to anything but a comment is not made.
    """
    done, lines, seen = "", "", Counter[str]()
    table: Place = ()
    for line in text.split("\n"):
        lines += f"{line}\n"
        if not (values := _values_of(lines)):
            continue
        keys = _first_keys(values)
        if line.lstrip().startswith("[") and _values_of(line) == values:
            seen[keys[0]] += isinstance(values[keys[0]], list)
            place = table = (keys[0], seen[keys[0]] - 1, *keys[1:]) if seen[keys[0]] else keys
        else:
            place = (*table, *keys)
        is_wanted = any(place[: len(each)] == each for each in places)
        done += change(lines) if is_wanted and _values_of(change(lines)) == values else lines
        lines = ""
    return (done + lines).removesuffix("\n")


def _first_keys(values: object) -> tuple[str, ...]:
    pairs = values.items() if isinstance(values, dict) else ()
    return next(((key, *_first_keys(inner)) for key, inner in pairs), ())


def _edited_together(text: str, edits: Sequence[Edit]) -> str:
    wanted = tomllib.loads(text)
    for edit in edits:
        _apply(wanted, edit, lambda holder, key, value: value)
    for attempt in _attempts(text, edits):
        if _values_of(attempt) == wanted:
            return attempt
    raise Uneditable


def _attempts(text: str, edits: Sequence[Edit]) -> Iterator[str]:
    """The neatest first. Among keys written as `a.b = 1`, a new table can have no header."""
    yield text
    yield reduce(_respelt, edits, text)
    for form in (_item, lambda holder, key, value: tomlkit.value(spelt(value))):
        with suppress(TOMLKitError, ValueError, KeyError):
            document = tomlkit.parse(text if text.endswith("\n") else f"{text}\n")
            for edit in edits:
                _apply(document, edit, form)
            yield _with_comments_in_place(text, document.as_string())
            yield document.as_string()


def _respelt(text: str, edit: Edit) -> str:
    """tomlkit can only move a key, but one written as `table.key` can be changed where it stands."""
    if not isinstance(edit, Rename):
        return text
    table, old = (re.escape(str(step)) for step in edit.place[-2:])
    written = rf"""^([ \t\[]*{table} *\. *)(["']?){old}\2(?= *[.=\]])"""
    return re.sub(written, lambda found: found[1] + spelt_key(edit.name), text, flags=re.MULTILINE)


def _values_of(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return None


def _apply(root: Any, edit: Edit, form: Form) -> None:
    """To a document or to plain values alike."""
    *path, last = edit.place
    value = None if isinstance(edit, Rename) else _as_lists(edit.value)
    parent, holder = root, root
    for depth, step in enumerate(path):
        if isinstance(step, str) and step not in holder:
            if value is not None:
                holder[step] = form(holder, step, _nested(edit.place[depth + 1 :], value))
            return
        parent, holder = holder, holder[step]
    if isinstance(edit, Insert):
        holder.insert(last, form(holder, "", value))
    elif value is not None:
        _set(holder, str(last), value, form)
    elif isinstance(last, int) or last in holder:
        item = holder[last]
        del holder[last]
        if isinstance(edit, Rename):
            if isinstance(item, Table):
                item.invalidate_display_name()
            holder[edit.name] = item
        elif isinstance(last, int) and not holder:
            del parent[path[-1]]


def _as_lists(value: object) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_lists(inner) for key, inner in value.items()}
    return [_as_lists(inner) for inner in value] if isinstance(value, list | tuple) else value


def _nested(place: Place, value: Any) -> Any:
    for step in reversed(place):
        value = [value] if isinstance(step, int) else {step: value}
    return value


def _set(holder: Any, key: str, value: Any, form: Form) -> None:
    before = holder.get(key)
    if before == value and key in holder:
        return
    if isinstance(before, Array) and isinstance(value, list) and "#" in before.as_string():
        # Item by item, so that those which stay keep their comments.
        matcher = SequenceMatcher(None, list(map(repr, before.unwrap())), list(map(repr, value)), False)
        for tag, start, end, first, stop in reversed(matcher.get_opcodes()):
            for at in reversed(range(start, end)) if tag != "equal" else ():
                del before[at]
            for new in reversed(value[first:stop]) if tag != "equal" else ():
                before.insert(start, new)
    else:
        holder[key] = form(holder, key, value)


def _item(holder: Any, key: str, value: Any) -> Any:
    """A value in the form that suits the place where it goes."""
    if isinstance(holder, InlineTable | Array):
        return tomlkit.value(spelt(value))
    if isinstance(value, dict):
        table = tomlkit.table(bool(value) and all(isinstance(inner, dict) for inner in value.values()))
        below = [name for name in value if _has_a_header(value[name]) and name not in _ON_ONE_LINE]
        for name, inner in sorted(value.items(), key=lambda pair: pair[0] in below):
            table[name] = tomlkit.value(spelt(inner)) if name in _ON_ONE_LINE else _item(table, name, inner)
        return table
    if _has_a_header(value):
        tables = tomlkit.aot()
        tables.extend(_item(tables, "", inner) for inner in value)
        return tables
    return tomlkit.value(wrapped(value, len(key) + 3))


def _has_a_header(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, list) and value else value, dict)


def _with_comments_in_place(before: str, after: str) -> str:
    """To a parser, a comment above a header ends the table before it. To a person, it goes with the header.

    So it stays when that table is removed, and what is added to that table goes above it.
    """
    lines: list[str] = []
    for old, new, is_last in _changes(before.rstrip("\n").split("\n"), after.rstrip("\n").split("\n")):
        if old is None:
            lines += new
            continue
        kept = old[len(old) - _remarks_ending(old) :]
        begins_a_table = next((line for line in new if line.strip()), "").startswith("[")
        above = _remarks_ending(lines)
        if not old and new and above < len(lines) and not (is_last and begins_a_table):
            lines[len(lines) - above : len(lines) - above] = _spaced(new, lines[: len(lines) - above])
        else:
            lines += _spaced(new, lines) + [line for line in kept if line not in new or not line.strip()]
    return "\n".join(lines).strip("\n") + "\n"


def _changes(old: list[str], new: list[str]) -> Iterator[tuple[list[str] | None, list[str], bool]]:
    """Runs of lines, as they were (None if the same) and are, and whether they end the text."""
    for tag, start, end, first, stop in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        yield None if tag == "equal" else old[start:end], new[first:stop], end == len(old)


def _remarks_ending(lines: list[str]) -> int:
    """How many of the last lines are comments or blank."""
    says = (nth for nth, line in enumerate(reversed(lines)) if line.strip()[:1] not in ("", "#"))
    return next(says, len(lines))


def _spaced(new: list[str], earlier: list[str]) -> list[str]:
    """With one blank line above each header."""
    lines: list[str] = []
    for line in filter(str.strip, new):
        last = (lines or earlier or [""])[-1]
        lines += ["", line] if line.startswith("[") and last.strip()[:1] not in ("", "#") else [line]
    return lines
