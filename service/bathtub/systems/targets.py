"""What a mission target demands of a system, and of each of its blocks."""

import math

import numpy as np
from scipy import optimize

from bathtub.models.arrays import Floats, floats
from bathtub.systems.odds import loss
from bathtub.systems.results import BlockTarget, MissionTarget
from bathtub.systems.system import System

_REACH = math.log(1e30)


def required_mtbf(reliability: float, time: float) -> float:
    """-t / ln R: the mean life that gives this reliability over the mission, at a constant rate."""
    return -time / math.log(reliability)


def mission_target(system: System, reliability: float, time: float) -> MissionTarget:
    """The shares take no credit for repairs during the mission."""
    rows = system.rows(lambda block: block.no_repair(floats([time])))
    today, allowed = loss(rows.up, rows.down), 1 - reliability

    def factor_on(losses: Floats) -> float | None:
        """What all the losses must be multiplied by to just meet the target; None if nothing will do."""

        def shortfall(log_factor: float) -> float:
            scaled = losses * math.exp(log_factor)
            return float(system.logic.diagram.chances(np.exp(-scaled), -np.expm1(-scaled))[1][0]) - allowed

        if not shortfall(-_REACH) <= 0 < shortfall(_REACH):
            return None
        return math.exp(optimize.brentq(shortfall, -_REACH, _REACH, xtol=1e-14, maxiter=500))

    equal, factor = factor_on(np.ones(today.shape)), factor_on(today)
    needs = (
        {} if factor is None else dict(zip(system.logic.blocks, (today[:, 0] * factor).tolist(), strict=True))
    )
    return MissionTarget(
        time=time,
        reliability=reliability,
        met=bool(system.first_failure(time).up[0] >= reliability),
        required_mtbf=required_mtbf(reliability, time),
        equal_reliability=None if equal is None else math.exp(-equal),
        equal_mtbf=None if equal is None else time / equal,
        shares=tuple(
            BlockTarget(name, math.exp(-lost), time / lost if lost > 1e-200 else None)
            for name, lost in needs.items()
            if name in system.relevant
        ),
    )
