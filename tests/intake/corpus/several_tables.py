"""Exports of several tables, of which one is a log. Their roles are tested in tests/intake/tables."""

from dataclasses import replace

from tests.intake.corpus.invention import PEOPLE, LookAlike, invent, table


def quarry(rng):
    """The other tables have dates, assets, costs and texts too. Parquet itself is tested with the formats."""
    jobs = invent(rng, 200, faults=0.4)
    faults = [job for job in jobs if job.is_fault]
    orders = {
        "ID": lambda job: 7 + job.n,
        "Title": lambda job: job.text,
        "Status": "DONE",
        "Work Type": lambda job: job.either("REACTIVE", "PREVENTIVE"),
        "Created by": PEOPLE,
        "Created on": lambda job: job.time,
        "Asset": lambda job: job.name,
        "Asset ID": lambda job: 305000 + job.machine,
        "Total Cost": lambda job: job.cost,
    }
    register = {
        "Name": lambda job: job.name,
        "Location": ["Plant", "Pit"],
        "Types": lambda job: ("CONVEYORS", "HAULERS")[job.machine % 2],
        "Manufacturer": ["Acme", "Borel"],
        "ID": lambda job: 305000 + job.machine,
        "Description": ["Spare, was damaged", "Main line"],
        "Created on": lambda job: job.time,
        "Criticality": ["Normal", "Critical"],
    }
    meters = {
        "Meter Name": lambda job: f"{job.name} hours",
        "Asset Name": lambda job: job.name,
        "Unit Of Measure (U/M)": "Hours",
        "Reading": lambda job: 40 * job.n + 900 * job.machine,
        "Entered on": lambda job: job.time,
        "Work Order #": lambda job: job.either("0", str(7 + job.n)),
        "Work Order Title": lambda job: job.either("", job.text),
    }
    movements = {
        "Transaction ID": lambda job: 23100000 + 2 * job.n + job.is_fault,
        "Part ID": lambda job: 5023000 + sum(map(ord, job.part)),
        "Part Name": lambda job: f"ACME: 6308-2; {job.part.upper()}",
        "Quantity Before": [2, 3],
        "Quantity Added to Inventory": -1,
        "Quantity After": [1, 2],
        "Unit Cost": [20.5, 310],
        "Total Cost": [20.5, 310],
        "Transaction Date": lambda job: job.time,
        "Purchase Order ID": 0,
        "Work Order ID": lambda job: 7 + job.n,
        "Work Order Asset": lambda job: job.name,
        "Title": lambda job: job.text,
    }
    oil = {
        "asset_key": lambda job: 305000 + job.machine % 4,
        "sample_id": lambda job: 21105560000 + job.n // 10,
        "metric": ["Fe (Iron)", "Ni (Nickel)", "Water", "Equipment Rating"],
        "value": lambda job: job.dice,
        "source_pdf_name": ["ALARM low oil.pdf", "NORMAL.pdf"],
        "ingested_at": lambda job: job.time,
    }
    files = {
        "WO_DB.csv": table(jobs, orders),
        "Ass_DB.csv": table([replace(job, machine=job.n) for job in jobs[:30]], register),
        "Met_Read_DB.csv": table(jobs, meters),
        "Trans_DB.csv": table(
            faults + [replace(job, part="washer", is_fault=False) for job in faults], movements
        ),
        "Oil_Analysis_DB.csv": table(jobs, oil),
    }
    columns = {"asset": {"Asset", "Asset ID"}, "time": "Created on", "event_id": "ID", "cost": "Total Cost"}
    return LookAlike(files, columns, {"REACTIVE"}, faults, has_cost=True)


def repair_shop(rng):
    """The parts have no date or asset, and join the log by the second of its two numbers."""
    jobs = invent(rng, 150, machines=80, faults=1, language="de")
    heads = {
        "servicevorgang": lambda job: 4008000 + job.n,
        "SERIENNR": lambda job: f"80{job.machine:02}-0{300 + job.machine}",
        "serviceauftrag": lambda job: 2004000 + job.n,
        "typ": lambda job: ("KX", "KY-18")[job.machine % 2],
        "datum_waein": lambda job: job.time,
    }
    lines = {
        "SERVICEAUFTRAG": lambda job: 2004000 + job.n,
        "POSITION": lambda job: 1 + (job.part == "Kleinteile"),
        "ARTIKEL": lambda job: f"K0{sum(map(ord, job.part))}",
        "NAME": lambda job: f"{job.part}; 230 V",
        "MENGE": ["1", "2", "0,5"],
    }
    sundries = [replace(job, part="Kleinteile") for job in jobs]
    files = {"kopf.csv": table(jobs, heads), "pos.csv": table(jobs + sundries, lines)}
    return LookAlike(files, {"asset": "SERIENNR", "event_id": "serviceauftrag"}, set(), jobs)


LOOK_ALIKES = [quarry, repair_shop]
