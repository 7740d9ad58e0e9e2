"""Group a log's planned orders into series: the same job on one asset."""

import numpy as np
import pandas as pd

from bathtub.tasks.texts import job_keys, without_numbers

LEAST_LIKENESS = 0.75
"""The share of words that a text must keep for a change to be a rewording."""
MOST_COMPARED = 200


def in_series(orders: pd.DataFrame) -> pd.DataFrame:
    """The orders, with the `job` that they do on any asset and the number of their `series` on their own.

    They have asset, day, description and plan_number, and are in order of day.
    """
    orders = orders.assign(job=job_keys(orders["description"], orders["asset"]), date=np.floor(orders["day"]))
    # A number that never comes again on this asset is a reading or a count, and tells no job apart.
    is_once = orders.groupby(["asset", "job"])["date"].transform("nunique") == 1
    bare = {job: without_numbers(job) for job in orders["job"][is_once].unique()}
    skeletons = orders["job"].mask(is_once, orders["job"].map(bare))
    is_running = skeletons.groupby([orders["asset"], skeletons]).transform("size") > 2
    orders["job"] = orders["job"].mask(is_once & is_running, skeletons)
    orders["job"] = _reworded(orders)

    # A plan that raised one order only numbers the call, and not the task.
    recurs = orders.groupby(["asset", "plan_number"])["date"].transform("nunique") > 1
    plans = pd.Series(pd.factorize(orders["plan_number"])[0]).set_axis(orders.index)
    plans = plans.where(recurs & (orders["plan_number"] != ""))
    has_text = orders["job"] != ""
    plans = plans.fillna(plans.groupby([orders["asset"], orders["job"]]).transform("last").where(has_text))
    keys = [orders["asset"], plans.fillna(-1), orders["job"].where(plans.isna(), "")]
    return orders.assign(series=orders.groupby(keys).ngroup())[plans.notna() | has_text]


def _reworded(orders: pd.DataFrame) -> list[str]:
    """A text that begins where a like one on its asset ends is that job under a new name."""
    spans = orders.groupby(["asset", "job"], sort=False)["date"].agg(["min", "max", "size"]).reset_index()
    renamed: dict[tuple[str, str], str] = {}
    earlier: dict[str, list[tuple[str, set[str], float]]] = {}
    for asset, job, first, last, size in spans.itertuples(index=False):
        words, known = set(job.split()), earlier.setdefault(asset, [])
        for at, (name, others, ended) in enumerate(known):
            differing = words ^ others
            is_like = len(differing) < (1 - LEAST_LIKENESS) * len(words | others)
            if ended < first and is_like and not any(map(str.isdigit, differing)):
                renamed[asset, job], known[at] = name, (name, words, last)
                break
        else:
            if size > 1 and len(known) < MOST_COMPARED:
                known.append((job, words, last))
    return [renamed.get(pair, pair[1]) for pair in zip(orders["asset"], orders["job"], strict=True)]
