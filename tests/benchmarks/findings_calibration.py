"""How often the first screen cries wolf on simulated plants, and how often what was planted is found.

python -m tests.benchmarks.findings_calibration false_claims [PLANTS [FIRST_SEED]]
python -m tests.benchmarks.findings_calibration power [PLANTS]
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from bathtub.base.tuning import tune_process
from bathtub.findings.recurrences import faults_after_planned_work, repeat_faults
from bathtub.findings.upkeep import economic_life, machine_upkeep
from bathtub.store.engine import file_url, open_database
from tests.findings.habits import CLAIMS, HABITS, false_claims, mixture, no_habit
from tests.findings.plants import fleet, log_of, steady

DAYS = np.arange(730)


def alarms(log):
    repeats, after = repeat_faults(log), faults_after_planned_work(log)
    return [
        {case.asset for case in found.cases if case.beyond_chance}
        | {each.asset_class for each in found.classes}
        for found in (repeats, after)
    ] + [{each.asset for each in machine_upkeep(log) if each.outpaces}]


def planted(rng, **effect):
    rates = steady(rng)
    rates[0] = 24 / 365 * (np.linspace(0.2, 2.6, len(DAYS)) if not effect else 1)
    return fleet(rng, rates, **effect)


def life_is_covered(rng):
    """Eight years of a machine whose faults rise steadily from new."""
    days = np.repeat(np.arange(2922), rng.poisson((6 + 6 * np.arange(2922) / 365.25) / 365.25))
    costs = rng.lognormal(np.log(500) - 0.5, 1, len(days))
    log = log_of({"day": days + 0.5, "asset": "M", "cost": costs}, 2922, installed=0)
    life = machine_upkeep(log, {"M": 60_000}, 0.08)[0].life
    return life and life.low <= economic_life(60_000, 3000, 0.08) <= (life.high or np.inf)


def show_false_claims(plants=100, first_seed=1000):
    """The seeds under 1000 are for tuning."""
    print(f"Plants, of {plants}, with any claim; then with each:", ", ".join(CLAIMS))
    with tempfile.TemporaryDirectory() as folder, open_database(file_url(Path(folder, "empty.db"))) as engine:
        for habit in (no_habit, *HABITS, mixture):
            made = [false_claims(habit, first_seed + number, engine) for number in range(plants)]
            counts = Counter(claim for claims in made for claim in claims)
            figures = sum(map(bool, made)), *(counts[claim] for claim in CLAIMS)
            print(f"{habit.__name__:16}", *(f"{figure:4}" for figure in figures), flush=True)


def show_power(plants=100):
    rng = np.random.default_rng(1)
    print("Found on one machine of 40, which has about 24 faults a year:")
    effects = {
        "half its faults come back": {"repeats": 0.5},
        "every service does harm": {"harm": 1},
        "rising": {},
    }
    for place, (name, effect) in enumerate(effects.items()):
        print(
            f"{name:28}{np.mean(['M0' in alarms(planted(rng, **effect))[place] for _ in range(plants)]):7.1%}"
        )
    covered = [each for each in (life_is_covered(rng) for _ in range(plants)) if each is not None]
    print(f"Economic lives given: {len(covered)}; their 90% range holds the truth: {np.mean(covered):.1%}")


if __name__ == "__main__":
    tune_process()
    {"false_claims": show_false_claims, "power": show_power}[sys.argv[1]](*map(int, sys.argv[2:]))
