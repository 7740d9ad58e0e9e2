"""Among many families, some seem to wear by chance: an age is only as sure as that allows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from bathtub.advice.practice import Practice
from bathtub.advice.results import Advice
from bathtub.base.messages import say
from bathtub.models.arrays import floats
from bathtub.models.bayes.draws import Draws
from bathtub.models.bayes.posterior import Posterior
from bathtub.models.false_discovery import discoveries

# Of the ages that are given each word, at most this share should be for wear that is not there.
SURE, FAIRLY_SURE = 0.05, 0.1


def wear_p_value(posterior: Posterior) -> float:
    """That neither failures nor repairs grow with age.

    The draws are too few to count a small tail in, so this is Student's test on the logs of their shapes.
    """

    def of(draws: Draws | None, events: float) -> float:
        if draws is None or not posterior.oldest:
            return 1.0
        ages = np.log(posterior.oldest) + np.log([0.25, 1])
        shapes = np.diff(draws.log_cumulative_hazard(ages))[:, 0] / np.log(4)
        logs = np.log(np.maximum(shapes, 1e-3))
        return float(special.stdtr(max(events - 1, 1), -logs.mean() / max(logs.std(), 1e-3)))

    return min(
        of(posterior.life, posterior.failures), of(posterior.repair, posterior.repairs / posterior.dispersion)
    )


def among_all(families: Sequence[tuple[Advice, Practice]]) -> list[Advice]:
    """Benjamini and Hochberg's rule, over the families that have failures enough to be fairly sure of."""
    tested = [at for at, (advice, _) in enumerate(families) if advice.wear_p_value is not None]
    p_values = floats([families[at][0].wear_p_value or 0.0 for at in tested])
    judged = [advice for advice, _ in families]
    note = say("Among {count} families, wear this faint may show in one by chance.", count=len(tested))
    for at, sure, fairly in zip(
        tested, *(discoveries(p_values, q) for q in (SURE, FAIRLY_SURE)), strict=True
    ):
        advice, practice = families[at]
        sooner = (advice.replace_age or np.inf) < (practice.current_age or np.inf)
        if len(tested) < 2 or not sooner or sure or advice.confidence == "unsure":
            continue
        if not fairly or advice.confidence == "sure":
            judged[at] = replace(
                advice, confidence="fairly_sure" if fairly else "unsure", notes=(*advice.notes, note)
            )
    return judged
