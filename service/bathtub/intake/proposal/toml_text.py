"""A field's columns as plant.toml spells them."""

from bathtub.base.toml.text import spelt
from bathtub.settings.sources import Choices, written_columns


def columns_value(choices: Choices) -> str:
    return spelt(written_columns(choices))
