"""How often the findings cry wolf on simulated plants, and how often they find what was planted.

python -m tests.benchmarks.findings_calibration [PLANTS]
"""

import sys

import numpy as np

from bathtub.findings.recurrences import faults_after_planned_work, repeat_faults
from bathtub.findings.upkeep import economic_life, machine_upkeep
from tests.findings.plants import fleet, log_of, steady

DAYS = np.arange(730)


def storms(rng):
    return steady(rng) * np.where(rng.random(len(DAYS) // 5 + 1).repeat(5)[: len(DAYS)] < 0.05, 8, 1)


def come_and_go(rng):
    joins, leaves = rng.integers(-400, 500, (40, 1)), rng.integers(550, 1200, (40, 1))
    return steady(rng) * ((joins <= DAYS) & (leaves > DAYS))


def campaigns(rng):
    return steady(rng) * 2 * ((DAYS + rng.integers(120, size=(40, 1))) % 120 < 60)


NOTHING_TO_FIND = {
    "steady": steady,
    "few faults": lambda rng: steady(rng, machines=400, yearly=1),
    "many faults": lambda rng: steady(rng, machines=20, yearly=150),
    "weekdays only": lambda rng: steady(rng, yearly=60) * (DAYS % 7 < 5),
    "seasons": lambda rng: steady(rng) * (1 + 0.8 * np.sin(2 * np.pi * (DAYS / 365 + rng.random()))),
    "storms": storms,
    "whole plant rising": lambda rng: steady(rng) * np.linspace(0.4, 1.6, len(DAYS)),
    "machines come and go": come_and_go,
    "each runs in campaigns": campaigns,
}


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


def main(plants=100):
    rng = np.random.default_rng(1)
    print(f"Plants, of {plants}, with any false alarm: repeats, after planned work, getting worse")
    for name, rates in NOTHING_TO_FIND.items():
        shares = np.mean([list(map(bool, alarms(fleet(rng, rates(rng))))) for _ in range(plants)], axis=0)
        print(f"{name:24}", *(f"{share:7.1%}" for share in shares), flush=True)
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
    main(*map(int, sys.argv[1:]))
