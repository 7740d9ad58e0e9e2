"""Keep the simplest law that the lives support, and say why."""

import math
from dataclasses import dataclass

from bathtub.base.laws import LawName
from bathtub.base.messages import Message, say
from bathtub.models.distributions.law import Law
from bathtub.models.distributions.life_table import LifeTable
from bathtub.models.estimation.competing_weibulls import hints_at_two_causes
from bathtub.models.estimation.maximum_likelihood import fit_law
from bathtub.models.estimation.shape_interval import ShapeEvidence
from bathtub.models.life.results import Candidate

# Gains of log-likelihood: 3 is odds of 20 to 1. A threshold or a second cause must earn more.
CLEAR_GAIN = 3.0
GAIN_FOR_EXTRA_PARAMETERS = 5.0
FAILURES_FOR_A_LEANING = 5
FAILURES_FOR_RIVALS = 10
FAILURES_FOR_EXTRA_PARAMETERS = 15
NORMAL_SHARE_BELOW_ZERO = 0.002
RIVALS: tuple[LawName, ...] = ("lognormal", "gamma", "normal")


@dataclass(frozen=True)
class LawChoice:
    law: Law
    reason: Message
    candidates: tuple[Candidate, ...]


def candidate_of(law: Law, table: LifeTable) -> Candidate:
    log_likelihood = law.log_likelihood(table)
    return Candidate(law, log_likelihood, 2 * len(law.parameters) - 2 * log_likelihood)


def choose_law(
    table: LifeTable, constant: Law, weibull: Law | None, evidence: ShapeEvidence | None, *, on_demand: bool
) -> LawChoice:
    """`constant` and `weibull` are the table's fits: geometric and discrete Weibull if `on_demand`."""
    tried = [candidate_of(law, table) for law in (constant, weibull) if law]
    if weibull is None or evidence is None:
        return LawChoice(constant, _why_only_constant(table), tuple(tried))
    leader = tried[1]
    if not on_demand and table.failures >= FAILURES_FOR_RIVALS:
        leader = _challenge(table, weibull, tried)
    if leader.law is not weibull:
        reason = say(
            "The {law} law is kept: it fits the {failures} failures clearly better than a single Weibull.",
            law=leader.law.label,
            failures=table.failures,
        )
        return LawChoice(leader.law, reason, tuple(tried))
    if evidence.depends_on_age:
        reason = say(
            "The {law} law is kept: the {failures} failures rule out a constant rate, "
            "and no other law fits clearly better.",
            law=weibull.label,
            failures=table.failures,
        )
        return LawChoice(weibull, reason, tuple(tried))
    if evidence.leans_from_constant and table.failures >= FAILURES_FOR_A_LEANING:
        reason = say(
            "The {law} law is kept: the {failures} failures make a constant rate unlikely, "
            "though they do not rule it out.",
            law=weibull.label,
            failures=table.failures,
        )
        return LawChoice(weibull, reason, tuple(tried))
    reason = say(
        "A constant rate is kept: it is the simplest law, and the {failures} failures do not rule it out.",
        failures=table.failures,
    )
    return LawChoice(constant, reason, tuple(tried))


def _challenge(table: LifeTable, weibull: Law, tried: list[Candidate]) -> Candidate:
    """The Weibull, or the law that clearly beats it. Each law that could be fitted is added to `tried`."""

    def attempt(name: LawName) -> list[Candidate]:
        law = fit_law(name, table, weibull)
        if law is None or law.cumulative_hazard(0) > NORMAL_SHARE_BELOW_ZERO:
            return []
        tried.append(candidate_of(law, table))
        return tried[-1:]

    holder = tried[1]
    rivals = [candidate for name in RIVALS for candidate in attempt(name)]
    best = max([holder, *rivals], key=lambda candidate: candidate.log_likelihood)
    leader = best if best.log_likelihood > holder.log_likelihood + CLEAR_GAIN else holder
    # Chance favours extra parameters more in a small sample.
    caution = max(1, FAILURES_FOR_EXTRA_PARAMETERS / table.failures)
    # A threshold only helps where young parts fail less than the Weibull says, and then a rival has won.
    challengers = attempt("weibull3") if leader is not holder and caution == 1 else []
    challengers += attempt("competing_weibulls") if hints_at_two_causes(table, weibull) else []
    for challenger in challengers:
        if challenger.log_likelihood > best.log_likelihood + caution * _gain_needed(challenger.law):
            leader = best = challenger
    return leader


def _gain_needed(law: Law) -> float:
    """The sharper a second cause, the more places there are where chance can favour one."""
    if law.name != "competing_weibulls":
        return GAIN_FOR_EXTRA_PARAMETERS
    sharpness = law.parameters["wear_shape"] / law.parameters["early_shape"]
    return max(GAIN_FOR_EXTRA_PARAMETERS, CLEAR_GAIN + 0.5 + math.log(sharpness))


def _why_only_constant(table: LifeTable) -> Message:
    if table.failures == 1:
        return say("A constant rate is assumed: one failure cannot show how the risk changes with age.")
    return say(
        "A constant rate is assumed: the ages of the {failures} failures cannot fix a Weibull shape.",
        failures=table.failures,
    )
