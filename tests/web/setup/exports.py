"""An invented export with local codes, and the totals that a right reading of it gives."""

import csv
import io
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta

import numpy as np

HEADERS = ("Job no", "Raised", "Machine", "Job type", "Job text", "Status", "Actual cost", "Downtime (h)")
END = datetime(2025, 6, 30)
DAYS = 1800
MACHINES = (*(f"PMP-{n:02}" for n in range(1, 13)), *(f"FAN-{n:02}" for n in range(1, 7)))
FAULT, CALL_OUT, ROUND, PROJECT = "K1", "K2", "K5", "K8"
DROPPED = "Parked"
"""The plant's own word for an order that was cancelled."""

# Each part's class, shape, scale in days, cost and texts.
PARTS = (
    ("PMP", 3.5, 330, 900, ("Seal leaking, replaced", "Replace worn seal", "Replaced leaking gland")),
    ("FAN", 3.0, 280, 300, ("Belt snapped, replaced", "Replace broken belt")),
    ("PMP", 1.0, 900, 600, ("Bearing noisy, replaced", "Replace seized bearing")),
    ("FAN", 1.0, 700, 80, ("Replace broken bolt",)),
)


@dataclass(frozen=True)
class Order:
    time: datetime
    machine: str
    code: str
    text: str
    status: str
    cost: int
    downtime: int


def orders(seed=3):
    """The call-outs are faults and the projects are not, though their texts suggest the opposite."""
    random, found = np.random.default_rng(seed), []

    def add(machine, code, texts, cost, downtime, shape, scale, status="Closed"):
        day = -3000.0
        while (day := day + scale * random.weibull(shape)) < DAYS:
            if day >= 0:
                time = END - timedelta(days=round(DAYS - day), hours=-int(random.integers(6, 18)))
                spent = round(cost * random.uniform(0.8, 1.2))
                found.append(Order(time, machine, code, str(random.choice(texts)), status, spent, downtime))

    for machine in MACHINES:
        for kind, shape, scale, cost, texts in PARTS:
            if machine.startswith(kind):
                add(machine, FAULT, texts, cost, 6, shape, scale)
        add(machine, ROUND, ("Quarterly inspection", "Lubrication round"), 60, 0, 30, 120)
        add(machine, CALL_OUT, ("Night check by duty fitter", "Check and adjust"), 150, 0, 1, 700)
        add(machine, PROJECT, ("Damaged guard redesign", "Repair painting after leak"), 4000, 12, 1, 2500)
        add(machine, FAULT, ("Tripped, fault reported twice",), 10, 1, 1, 3000, DROPPED)
    return sorted(found, key=astuple)


def true_totals(listed):
    faults = [own for own in listed if own.code in (FAULT, CALL_OUT) and own.status != DROPPED]
    return {
        "faults": len(faults),
        "assets": len({own.machine for own in faults}),
        "cost": sum(own.cost for own in faults),
        "downtime": sum(own.downtime for own in faults),
    }


def as_csv(listed, headers=HEADERS, dates="%Y-%m-%d %H:%M", without=()):
    rows = [headers, *((f"J{7000 + n}", f"{o.time:{dates}}", *astuple(o)[1:]) for n, o in enumerate(listed))]
    kept = [at for at, header in enumerate(headers) if header not in without]
    csv.writer(text := io.StringIO()).writerows([row[at] for at in kept] for row in rows)
    return text.getvalue().encode()


def whole_export():
    """A log with its register, meters and parts issued, by their files' names."""
    machines = [f"{kind}-{number:02}" for kind in ("PMP", "FAN") for number in range(1, 7)]
    work = [("Corrective", "Replace leaking seal"), ("Corrective", "Belt broken"), ("Preventive", "Inspect")]
    jobs = [
        (f"WO{4000 + n}", machines[n * 5 % 12], f"2024-{1 + n // 10:02}-{13 + n % 10}", *work[n % 7 % 3])
        for n in range(120)
    ]
    tables = {
        "orders.csv": ["Work order,Equipment,Date,Work type,Description", *map(",".join, jobs)],
        "machines.csv": [
            "Equipment,Type,Manufacturer,Installed",
            *(f"{name},{name[:3]},Maker {n % 3},{2010 + n}-03-15" for n, name in enumerate(machines)),
        ],
        "meters.csv": [
            "Equipment,Date,Meter,Reading",
            *(
                f"{name},2024-{month:02}-28,hours,{610 * month}"
                for name in machines
                for month in range(1, 13)
            ),
        ],
        "issues.csv": [
            "Work order,Part number,Part name,Quantity",
            *(f"{job[0]},{part}" for job in jobs[::2] for part in ("S-100,Shaft seal,1", "B-220,Hex bolt,4")),
        ],
    }
    return {name: "\n".join(lines).encode() for name, lines in tables.items()}
