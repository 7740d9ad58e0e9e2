"""`init` reads each look-alike aright, and doubts no more than it should."""

import random

import pytest

from bathtub.base.fields import FAULTS
from bathtub.intake.proposal.survey import survey
from tests.intake.corpus import several_tables, stops, traps, work_orders


@pytest.mark.parametrize(
    "make", [*several_tables.LOOK_ALIKES, *stops.LOOK_ALIKES, *traps.LOOK_ALIKES, *work_orders.LOOK_ALIKES]
)
def test_a_look_alike_is_read_aright(make, tmp_path):
    right = make(random.Random(1))
    (log,) = (own for own in survey(right.write(tmp_path), tmp_path).proposals if own.role == "log")
    for field, headers in right.columns.items():
        read = "+".join((log.source.columns.get(field) or [()])[0])
        assert read in (headers if isinstance(headers, set) else {headers}), field
    assert {code.code for code in log.codes if code.meaning in FAULTS} == right.fault_codes
    assert {name: round(getattr(log.totals, name) or 0) for name in right.totals} == right.totals
    assert {doubt.code for doubt in log.doubts} == right.notices
