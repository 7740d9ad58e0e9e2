"""Reconcile the asset register's dates with the log."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub.base.notices import Notice
from bathtub.history.instants import DAY, NEVER, Array
from bathtub.history.log import Kind, Log
from bathtub.history.records import FamilyHistory
from bathtub.history.remarks import Remarks, some_of
from bathtub.history.sorted_runs import greatest_by, least_by


def reconcile(log: Log, now: int, believed: bool, remarks: Remarks) -> Log:
    """Leave out work on retired machines, and install dates that work contradicts, unless `believed`."""
    machines = log.machines
    machine, time = log.work["machine"].to_numpy(), log.work["time"].to_numpy()
    installed, retired = machines["installed"].to_numpy(), machines["retired"].to_numpy()
    retired = np.where((retired > now) | ((retired < installed) & (installed != NEVER)), NEVER, retired)

    # A retirement is dated to the day, and the failure that caused it may come later on that day.
    kept = time < retired[machine] + DAY
    last_work = greatest_by(machine[kept], time[kept], len(machines), -NEVER)
    own = ~_before_install(log) if believed else slice(None)
    first_work = least_by(machine[own], time[own], len(machines), NEVER)
    contradicted = (installed != NEVER) & (first_work < installed - DAY)
    _report(log, machines["asset"].iloc[machine[~kept]], machines["asset"][contradicted], remarks)
    installed = np.where(installed == NEVER, NEVER, np.minimum(installed, first_work))
    machines = machines.assign(
        installed=np.where(contradicted, NEVER, installed), retired=np.maximum(retired, last_work)
    )
    return replace(log, work=log.work if kept.all() else log.work[kept], machines=machines)


def without_predecessors(log: Log, remarks: Remarks) -> Log:
    """Leave out the work on whatever bore a machine's id before it was installed."""
    earlier = _before_install(log)
    if not earlier.any():
        return log
    remarks.plant.append(
        Notice.warning(
            "events-before-install",
            "Events dated before the register installs their machine are left out ({count}, on {assets}).",
            count=int(earlier.sum()),
            assets=some_of(log.machines["asset"].iloc[log.work["machine"][earlier]]),
        )
    )
    return replace(log, work=log.work[~earlier])


def _before_install(log: Log) -> Array:
    installed = log.machines["installed"].to_numpy()[log.work["machine"].to_numpy()]
    return np.asarray((installed != NEVER) & (log.work["time"].to_numpy() < installed - DAY))


def retirements(positions: pd.DataFrame) -> pd.DataFrame:
    """A removal for each position on a retired machine."""
    gone = positions[positions["retired"] != NEVER]
    return pd.DataFrame(
        {
            "position": gone.index.to_numpy(),
            "time": gone["retired"].to_numpy(),
            "kind": np.int8(Kind.REMOVAL),
            "down_until": gone["retired"].to_numpy(),
            "downtime": np.nan,
            "cost": np.nan,
            "mode": "",
            "event_id": "",
            "logged": False,
        }
    )


def _report(log: Log, after_retirement: pd.Series, before_install: pd.Series, remarks: Remarks) -> None:
    if len(after_retirement):
        remarks.plant.append(
            Notice.warning(
                "events-after-retirement",
                "Events dated after the register retires their machine are left out ({count}, on {assets}).",
                count=len(after_retirement),
                assets=some_of(after_retirement),
            )
        )
    if len(before_install):
        remarks.plant.append(
            Notice.warning(
                "install-date-unused",
                "Work is logged before the register's install date, so that date is not used, on {assets}.",
                "If they were replaced under the same ids, set believe_register = true.",
                assets=some_of(before_install),
            )
        )
    worked_on = log.machines.iloc[log.work["machine"].unique()]
    if log.machines["registered"].any() and not worked_on["registered"].all():
        remarks.plant.append(
            Notice.warning(
                "machines-not-registered",
                "The log names machines that the register lacks: {assets}. Only their logged parts count.",
                assets=some_of(worked_on["asset"][~worked_on["registered"]]),
            )
        )


def with_attributes(families: dict[str, FamilyHistory], attributes: pd.DataFrame) -> dict[str, FamilyHistory]:
    """Give each family the attributes that any of its assets has."""
    values = {
        str(name): dict(zip(rows["asset"], rows["value"], strict=True))
        for name, rows in attributes.groupby("attribute")
    }

    def of(family: FamilyHistory) -> dict[str, tuple[str, ...]]:
        assets = family.positions["asset"].tolist()
        found = {name: tuple(known.get(asset, "") for asset in assets) for name, known in values.items()}
        return {name: column for name, column in found.items() if any(column)}

    return {name: replace(family, attributes=of(family)) for name, family in families.items()}
