"""Results as the values that JSON can hold."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from bathtub.base.messages import Message
from bathtub.base.notices import Notice


def plain(value: Any) -> Any:
    """A sentence becomes its English text, and a figure that is not finite becomes None."""
    if isinstance(value, Message | Notice):
        return str(value)
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
