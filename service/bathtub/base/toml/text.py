"""Keys, values and comments as TOML, out of which a log's text cannot break."""

import json
import re
import textwrap
from collections.abc import Mapping

WIDTH = 100
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def spelt(value: object) -> str:
    """On one line. tomlkit would write some control characters in ways that tomllib cannot read."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{spelt_key(key)} = {spelt(inner)}" for key, inner in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(spelt, value))}]"
    if isinstance(value, str | bool):
        escaped = json.dumps(value, ensure_ascii=False)
        return _CONTROL.sub(lambda found: f"\\u{min(ord(found[0]), 0xD7FF):04x}", escaped)
    return str(value)


def spelt_key(*steps: str) -> str:
    return ".".join(step if re.fullmatch(r"[A-Za-z0-9_-]+", step) else spelt(step) for step in steps)


def wrapped(value: object, indent: int) -> str:
    """A list of words takes as many lines as it needs."""
    if indent + len(line := spelt(value)) <= WIDTH or not isinstance(value, list | tuple):
        return line
    if not all(isinstance(word, str) for word in value):
        return line
    lines = [""]
    for word in value:
        lines += [""] if lines[-1] and len(lines[-1]) + len(word) > WIDTH - 8 else []
        lines[-1] += f" {spelt(word)},"
    return "\n".join(["[", *(f"   {line}" for line in lines), "]"])


def assignment(key: str | tuple[str, ...], value: object, *remarks: str) -> str:
    """For a file: `key = value`, with the remarks that are not blank as its comment."""
    start = f"{spelt_key(key) if isinstance(key, str) else spelt_key(*key)} = "
    remark = _CONTROL.sub(" ", "; ".join(filter(None, remarks)))
    return start + wrapped(value, len(start)) + (f"  # {remark}" if remark else "")


def comment(text: str) -> list[str]:
    return textwrap.wrap(_CONTROL.sub(" ", text), WIDTH, initial_indent="# ", subsequent_indent="# ")
