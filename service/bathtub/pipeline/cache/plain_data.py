"""Our dataclasses and their arrays as JSON's types, exactly. Unlike a pickle, reading them runs no code."""

import sys
from base64 import b64decode, b64encode
from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any

import numpy as np

_SCALARS = {type(None), bool, int, float, str}


def to_plain(value: Any) -> Any:
    """What JSON has no type for becomes an object with one key, which names its type."""
    kind = type(value)
    if kind in _SCALARS:
        return value
    if kind in (list, tuple):
        items = value if _SCALARS.issuperset(map(type, value)) else [to_plain(each) for each in value]
        return items if kind is list else {"tuple": items}
    if kind is dict:
        return {"dict": [[to_plain(key), to_plain(each)] for key, each in value.items()]}
    if kind is datetime:
        return {"datetime": value.isoformat()}
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return {"array": [value.dtype.str, value.shape, b64encode(value.tobytes()).decode()]}
    values = [to_plain(getattr(value, field.name)) for field in fields(value)]
    return {f"{kind.__module__}:{kind.__name__}": values}


def from_plain(tagged: dict[str, Any]) -> Any:
    """The `object_hook` that undoes `to_plain`."""
    match next(iter(tagged.items())):
        case "tuple", items:
            return tuple(items)
        case "dict", pairs:
            return dict(pairs)
        case "datetime", text:
            return datetime.fromisoformat(text)
        case "array", (dtype, shape, content):
            return np.frombuffer(b64decode(content), dtype).reshape(shape).copy()[()]
        case str(tag), values if tag.startswith("bathtub."):
            module, name = tag.split(":")
            if is_dataclass(kind := vars(sys.modules[module])[name]) and isinstance(kind, type):
                made = object.__new__(kind)
                vars(made).update(zip((field.name for field in fields(kind)), values, strict=True))
                return made
    raise ValueError("not one of our types")
