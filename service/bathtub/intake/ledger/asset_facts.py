"""Each asset's name and attributes: the register's, else those most often logged."""

import re
from collections.abc import Sequence

import pandas as pd

from bathtub.base.text import shorten
from bathtub.intake.columns.further_columns import LONGEST_VALUE
from bathtub.intake.ledger.spelling import name_key, respelt, spellings
from bathtub.intake.text import is_blank, per_value

NAME_COLUMNS = ["asset", "name"]
ATTRIBUTE_COLUMNS = ["asset", "attribute", "value"]


def told_of_assets(rows: pd.DataFrame, is_register: bool) -> pd.DataFrame:
    """How many `rows` give each value to each attribute of each asset. The name is the attribute ""."""
    told = []
    for column, label in (("asset_name", "\t"), ("attributes", "")):
        filled = rows.loc[~is_blank(rows[column]) & ~rows.superseded, ["asset", column]]
        for (asset, text), count in filled.value_counts().items():
            lines = [label + shorten(" ".join(text.split()), LONGEST_VALUE)] if label else text.split("\n")
            told += [(asset, *line.split("\t"), is_register, count) for line in lines]
    return pd.DataFrame(told, columns=[*ATTRIBUTE_COLUMNS, "registered", "rows"])


def names_and_attributes(told: Sequence[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    facts = pd.concat([frame for frame in told if len(frame)] or told[:1], ignore_index=True)
    facts["attribute"] = per_value(facts.attribute, str.casefold)
    for _, values in facts.value.groupby(facts.attribute):
        facts.loc[values.index, "value"] = respelt(values, spellings(values, name_key))
    facts = facts.groupby([*ATTRIBUTE_COLUMNS, "registered"], as_index=False).rows.sum()
    facts = facts.sort_values(["registered", "rows"], ascending=False, kind="stable")
    facts = facts.drop_duplicates(["asset", "attribute"])
    names = facts[(facts.attribute == "") & (facts.value != facts.asset)]
    names = names.assign(name=list(map(_without_own_id, names.value, names.asset)))
    return names[NAME_COLUMNS], facts.loc[facts.attribute != "", ATTRIBUTE_COLUMNS]


def _without_own_id(name: str, asset: str) -> str:
    """Some systems repeat it in brackets, and the name is always shown beside it."""
    if asset not in name:
        return name
    return re.sub(rf"\s*[(\[{{]\s*{re.escape(asset)}\s*[)\]}}]", "", name).strip() or name
