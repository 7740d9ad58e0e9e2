"""Would fitted weights choose columns better than weights.toml? Each look-alike is left out in turn.

For each field, a conditional logit (McFadden 1974) rescales the points that each feature gives.
"""

import random
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special

from bathtub.intake.proposal.survey import survey
from tests.intake.corpus import stops, work_orders

PENALTY = 0.1


def questions():
    """For each export and keyed field: the points of each candidate and of none, and which are right."""
    for make in (*stops.LOOK_ALIKES, *work_orders.LOOK_ALIKES):
        right = make(random.Random(2))
        with tempfile.TemporaryDirectory() as folder:
            log = survey(right.write(Path(folder)), Path(folder)).proposals[0]
        for choice in (own for own in log.columns if own.field in right.columns and own.weighed):
            wanted = right.columns[choice.field]
            names = ["+".join(own.choices[0]) for own in choice.weighed] + [""]
            is_right = np.isin(names, list(wanted) if isinstance(wanted, set) else [wanted])
            points = pd.DataFrame([own.evidence.points for own in choice.weighed] + [{}]).fillna(0)
            if is_right.any():
                yield make.__name__, choice.field, points, is_right


def fitted(examples, start):
    """The scale of each feature's points, drawn towards `start`: 1 is the table, and 0 no knowledge."""

    def loss(scales):
        misfit, slope = PENALTY * np.sum((scales - start) ** 2), 2 * PENALTY * (scales - start)
        for points, is_right in examples:
            for sign, rows in ((1, points), (-1, points[is_right])):
                misfit += sign * special.logsumexp(rows @ scales)
                slope += sign * special.softmax(rows @ scales) @ rows
        return misfit, slope

    return optimize.minimize(loss, start, jac=True, method="L-BFGS-B").x


def main():
    asked, tally = list(questions()), {"the table": 0, "fitted afresh": 0, "fitted from the table": 0}
    for export, field, points, is_right in asked:
        features = sorted({name for _, own, others, _ in asked if own == field for name in others})
        examples = [
            (others.reindex(columns=features, fill_value=0).to_numpy(), right)
            for name, own, others, right in asked
            if own == field and name != export
        ]
        ones = np.ones(len(features))
        for way, scales in zip(
            tally, (ones, fitted(examples, 0 * ones), fitted(examples, ones)), strict=True
        ):
            tally[way] += is_right[np.argmax(points.reindex(columns=features, fill_value=0) @ scales)]
    for way, right in tally.items():
        print(f"{way}: {right} of {len(asked)} columns")


if __name__ == "__main__":
    main()
