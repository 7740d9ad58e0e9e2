"""Comparing what people typed."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


def plain(text: str) -> str:
    """Without case or accents."""
    return (
        text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    )


def undotted(word: str) -> str:
    """Turkish has two letters i, which capitals do not keep apart."""
    return word.replace("\u0131", "i")


def fold(text: str) -> str:
    """Only the words, without case or accents: "Malfunct.  Start" gives "malfunct start"."""
    return " ".join(_WORD.findall(plain(text)))


def per_value(cells: pd.Series, function: Callable[[Any], Any], dtype: type = object) -> pd.Series:
    """Apply `function` once to each distinct cell."""
    texts = cells.to_numpy()
    codes, values = pd.factorize(texts) if any(texts) else (np.zeros(len(texts), np.intp), texts[:1])
    results: Any = np.fromiter(map(function, values), dtype, len(values))
    return pd.Series(results[codes], cells.index)


def constant(text: str, index: pd.Index) -> pd.Series:
    return pd.Series(text, index, dtype=object)


def blanks(index: pd.Index) -> pd.Series:
    """A column that a file lacks. It takes no memory, and cannot be written to."""
    return pd.Series(np.broadcast_to(np.array("", object), len(index)), index, copy=False)


def joined(columns: Sequence[pd.Series], separator: str) -> pd.Series:
    """Each row's cells that are not blank."""
    if len(columns) == 1:
        return columns[0]
    texts = [separator.join(filter(None, cells)) for cells in zip(*columns, strict=True)]
    return pd.Series(texts, columns[0].index, dtype=object)


def row_hashes(frame: pd.DataFrame) -> Any:
    """A 64-bit number for each row, equal for equal rows, and the same from run to run."""
    return pd.util.hash_pandas_object(frame, index=False).to_numpy()


def passing_hashes(frame: pd.DataFrame) -> Any:
    """Like `row_hashes`, and several times quicker on text, but good only until the process ends."""
    hashes = np.zeros(len(frame), np.uint64)
    for _, column in frame.items():
        if column.dtype == object:
            numbers = np.fromiter(map(hash, column.to_numpy()), np.int64, len(frame))
        else:
            numbers = row_hashes(column).view(np.int64)
        hashes = pd.util.hash_array(hashes ^ numbers.view(np.uint64))
    return hashes


def is_blank(cells: pd.Series) -> pd.Series:
    return pd.Series(cells.to_numpy() == "", cells.index)
