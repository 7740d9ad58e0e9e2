"""What `init --explain` says: the points that decided each column, against those of its runner-up."""

from collections.abc import Iterator, Mapping

from bathtub.intake.proposal.columns.candidates import ColumnCandidate
from bathtub.intake.proposal.proposal import ColumnChoice, Proposal

# Smaller differences, and columns that were never in the running, are left out.
LEAST_POINTS, LEAST_SCORE = 0.05, -2


def explanation(proposal: Proposal) -> Iterator[str]:
    if proposal.role_evidence:
        yield f"  Its role, {proposal.role}: {_listed(proposal.role_evidence)}"
    for choice in proposal.columns:
        yield from _of_a_field(choice)


def _of_a_field(choice: ColumnChoice) -> Iterator[str]:
    best = next((own for own in choice.weighed if own.choices == choice.chosen), None)
    rival = next((own for own in choice.weighed if own is not best and own.score > LEAST_SCORE), None)
    if best:
        yield f"  {choice.field}: {_named(best)}"
        yield f"    from {_listed(best.evidence.points)}"
    elif choice.chosen:
        yield f'  {choice.field}: "{" + ".join(choice.chosen[0])}", which was given or is known by its header'
    else:
        yield f"  {choice.field}: not read"
    if rival:
        own, theirs = best.evidence.points if best else {}, rival.evidence.points
        gaps = {name: theirs.get(name, 0) - own.get(name, 0) for name in own | theirs}
        is_ahead = rival.score > (best.score if best else 0)
        why = "; ruled out, or of more use to another field" if is_ahead else ""
        yield f"    runner-up {_named(rival)}, by {_listed(gaps) or 'a hair'}{why}"


def _named(candidate: ColumnCandidate) -> str:
    return f'"{" + ".join(candidate.choices[0])}" ({candidate.score:.1f})'


def _listed(points: Mapping[str, float]) -> str:
    telling = sorted((own for own in points.items() if abs(own[1]) >= LEAST_POINTS), key=lambda own: -own[1])
    return ", ".join(f"{name.replace('_', ' ')} {value:+.1f}" for name, value in telling)
