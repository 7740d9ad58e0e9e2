"""Runs and their results. `runs` and `tables` import nothing heavy; the rest is loaded on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bathtub.store.results.runs import RunRow, latest_run_id, list_runs, mark_interrupted, thin_runs

if TYPE_CHECKING:
    from bathtub.store.results.reader import (
        read_counters,
        read_drift,
        read_estimates,
        read_family,
        read_findings,
        read_jobs,
        read_lives,
        read_run,
        read_work,
    )

__all__ = [
    "RunRow",
    "latest_run_id",
    "list_runs",
    "mark_interrupted",
    "read_counters",
    "read_drift",
    "read_estimates",
    "read_family",
    "read_findings",
    "read_jobs",
    "read_lives",
    "read_run",
    "read_work",
    "thin_runs",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.reader"), name)
