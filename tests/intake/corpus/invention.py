"""Invented jobs, and the means to lay them out as some plant's export does."""

import csv
import json
import lzma
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from openpyxl import Workbook

# For each language: some parts, what goes wrong with one, and routine jobs.
WORDS = {
    "en": (
        "bearing,belt,hose,seal,motor,valve,chain,coupling,sensor",
        "{} leaking,{} seized up,replace worn {},{} broken at rear,repair cracked {},{} noisy under load",
        "Monthly inspection,Weekly greasing round,Annual service,Quarterly calibration",
    ),
    "fr": (
        "roulement,courroie,flexible,joint,moteur,vanne,chaîne",
        "fuite sur {},{} cassé côté nord,remplacer {} usé,{} en panne,bruit anormal du {}",
        "visite préventive mensuelle,graissage hebdomadaire,entretien annuel",
    ),
    "es": (
        "rodamiento,correa,manguera,sello,motor,válvula,cadena",
        "fuga en {},rotura de {},cambiar {} con desgaste,falla de {} al arrancar,reparar {} con ruido",
        "Inspección mensual,Lubricación semanal,Preventivo anual",
    ),
    "de": (
        "Lager,Riemen,Schlauch,Dichtung,Motor,Ventil,Kette",
        "{} undicht,{} defekt,{} gebrochen vorne,Störung am {},{} ausgefallen",
        "Wartung überfällig,Periodische Inspektion fällig",
    ),
    "nl": (
        "lager,riem,slang,motor,klep,ketting,lamp",
        "{} defect,{} lekt aan de zijkant,storing aan {},{} kapot gemeld",
        "jaarlijkse inspectie",
    ),
    "ko": (
        "베어링,벨트,호스,모터,밸브,체인",
        "{} 파손으로 교체함,{} 고장으로 수리함,{} 소음 발생 조치,{} 누유 수리 완료",
        "월간 정기 점검 실시,주간 급유 작업 실시",
    ),
}
PEOPLE = ["Planner A", "Planner B", "Fitter C", "Fitter D", "Fitter E"]
NOUNS = ["Crusher", "Blower", "Dryer", "Hoist", "Sifter", "Washer", "Baler", "Cutter", "Feeder", "Stacker"]


@dataclass(frozen=True)
class Job:
    """`dice` is from 0 to 99, for a trap that some share of the rows falls into."""

    n: int
    machine: int
    time: datetime
    is_fault: bool
    part: str
    text: str
    minutes: int
    cost: int
    dice: int

    @property
    def tag(self):
        return f"{('KR', 'VN', 'TS')[self.machine % 3]}-{210 + self.machine}"

    @property
    def noun(self):
        return NOUNS[self.machine % len(NOUNS)]

    @property
    def name(self):
        return f"{self.noun} {('north', 'south', 'east')[self.machine // len(NOUNS) % 3]}"

    @property
    def end(self):
        return self.time + timedelta(minutes=self.minutes)

    def later(self, days):
        return self.time + timedelta(days=days, minutes=self.dice)

    def either(self, of_fault, otherwise):
        """One of the cells, which | parts, that a fault has, or else one of those of other work."""
        cells = (of_fault if self.is_fault else otherwise).split("|")
        return cells[self.dice % len(cells)]


def invent(rng, count=120, *, machines=12, faults=0.5, language="en", days=500):
    parts, troubles, routine = (words.split(",") for words in WORDS[language])
    jobs = []
    for n, minute in enumerate(sorted(rng.sample(range(days * 1440), count))):
        is_fault, part = rng.random() < faults, rng.choice(parts)
        text = rng.choice(troubles).format(part) if is_fault else rng.choice(routine)
        time = datetime(2021, 1, 4) + timedelta(minutes=minute)
        amounts = rng.randrange(5, 400), rng.randrange(40, 9000), rng.randrange(100)
        jobs.append(Job(n, rng.randrange(machines), time, is_fault, part, text, *amounts))
    return jobs


def table(jobs, columns):
    """Rows under a header. A column is a function of the job, a list to draw from, or one cell for all."""

    def cell(header, column, job):
        if isinstance(column, list):
            return random.Random(f"{header}{job.n}").choice(column)
        return column(job) if callable(column) else column

    return [list(columns), *([cell(*column, job) for column in columns.items()] for job in jobs)]


@dataclass(frozen=True)
class LookAlike:
    """`files` has, by name, a table, or for a workbook a table for each sheet. The rest is the right reading.

    `columns` gives a field's first choice of headers, joined by +; or a set of right ones; "" for none.
    `notices` are the codes of all that `init` must doubt.
    """

    files: dict
    columns: dict
    fault_codes: set
    faults: list
    asset: object = lambda job: job.machine
    has_cost: bool = False
    has_downtime: bool = False
    notices: set = field(default_factory=set)

    @property
    def totals(self):
        return {
            "faults": len(self.faults),
            "assets": len(set(map(self.asset, self.faults))),
            "cost": sum(job.cost for job in self.faults) * self.has_cost,
            "downtime": round(sum(job.minutes for job in self.faults) / 60) * self.has_downtime,
        }

    def write(self, folder):
        for name, content in self.files.items():
            _write(folder / name, content)
        return [folder / name for name in self.files]


def _write(path, content):
    if path.suffix == ".xlsx":
        book = Workbook(write_only=True)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
    elif path.suffix == ".json":
        path.write_text(
            json.dumps([dict(zip(content[0], row, strict=True)) for row in content[1:]], default=str)
        )
    else:
        with (lzma.open if path.suffix == ".xz" else open)(path, "wt", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(content)
