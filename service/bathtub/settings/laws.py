"""The choice of life law."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from bathtub.base.laws import LawName
from bathtub.settings.section import Section


class LawSettings(Section):
    """The keys of a family that steer its model."""

    law: Literal["auto", LawName] = "auto"
    """Pins a life distribution. If it fits clearly worse, or cannot be fitted and gives way to the automatic
    choice, there is a warning. Pinning a continuous law does not change the phase that the fits find."""
    on_demand: StrictBool = False
    """Ages count demands, such as starts, and one of the two discrete laws is used."""
    units_per_asset: Annotated[int, Field(ge=1, le=1_000_000, strict=True)] | None = None
    """How many like parts an asset has, if the log does not say which was changed."""
    size_attribute: Annotated[str, Field(min_length=1)] | None = None
    """An attribute, such as a pipe's length, in proportion to which a position ages."""
