import re

import pytest

from tests.intake.proposal.dates import moment

LOG = {"Date": moment, "Machine": ["M1", "M2", "M3"], "Area": ["Pit", "Port"]}


def test_init_explains_each_choice_by_points_that_add_up_to_its_score(bathtub, export):
    told = bathtub("init", "--print", "--explain", export(LOG)).err
    found = re.search(r'asset: "Machine" \((.*)\)\n +from (.*)\n +runner-up "Area" \((.*)\), by (.*)', told)
    score, points, rival, gaps = (sum(map(float, re.findall(r"-?\d+\.\d", own))) for own in found.groups())
    assert (points, gaps) == pytest.approx((score, rival - score), abs=0.3)
    assert "header says asset" in found[2]


def test_init_explains_only_when_asked(bathtub, export):
    assert "runner-up" not in bathtub("init", "--print", export(LOG)).err
