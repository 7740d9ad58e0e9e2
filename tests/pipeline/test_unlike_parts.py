"""An age is advised only where successive renewals were of the same thing."""

import numpy as np
import pytest

from bathtub.intake.parts.catalogue import Catalogue
from bathtub.intake.parts.identity import identity_of
from tests.pipeline.plans import family, run
from tests.plants import write_log, write_settings

SETTINGS = """
[[source]]
path = "inbox/log.csv"
languages = ["en"]
components = { sensor = ["sensor"], bearing = ["bearing"], filter = ["filter"] }
[defaults]
planned_cost = 400
failure_cost = 6000
[family.filter]
units_per_asset = 1
"""
KINDS = ("coolant", "hyd", "gearbox", "cab", "engine oil")
BEARINGS = ("Replace fan bearing", "bearing seized, replaced", "Replace noisy fan bearing", "New SKF bearing")


def test_equal_gaps_give_an_age_only_where_the_orders_may_be_on_one_part(tmp_path):
    rng, rows = np.random.default_rng(1), []
    for machine in range(4):
        hours = np.cumsum(rng.normal(3300, 400, 5))
        for turn, (hour, kind) in enumerate(zip(hours, rng.permutation(KINDS), strict=True)):
            texts = (f"Replace {kind} sensor", f"Replace {kind} filter", BEARINGS[turn % 4])
            rows += [(hour, f"X{machine}", "", "failure", text) for text in texts]
    write_log(tmp_path, rows, extra=("description",))
    write_settings(tmp_path, SETTINGS)
    record = run(tmp_path)
    sensor = family(record, "sensor")
    assert (sensor.advice.replace_age, sensor.advice.provisional_age) == (None, None)
    assert any("16 name a different part" in str(each) for each in sensor.warnings)
    assert family(record, "bearing").advice.replace_age < 3300
    assert family(record, "filter").advice.replace_age < 3300


@pytest.mark.parametrize(
    ("language", "part", "first", "second", "differ"),
    [
        ("en", "sensor", "Replace hyd temp sensor", "Replace gearbox temp sensor", True),
        ("en", "sensor", "Replace sensor on gearbox", "Replace sensor on the engine", True),
        ("en", "sensor", "Replace LH sensor", "Replace RH sensor", True),
        ("en", "sensor", "Replace hyd sensor", "hydraulic sensor faulty, replaced", False),
        ("en", "sensor", "Replace engine sensor", "Replace engine oil sensor", False),
        ("en", "seal", "Replace pump seal", "Replace mechanical seal", False),
        ("fr", "capteur", "Remplacer le capteur du moteur", "Remplacer le capteur du réducteur", True),
        ("de", "Sensor", "Motorsensor getauscht", "Getriebesensor getauscht", True),
    ],
)
def test_texts_contradict_each_other_by_what_qualifies_the_part(language, part, first, second, differ):
    catalogue = Catalogue({part: [part]}, [language])
    one, other = (identity_of(catalogue, part, text, "pump") for text in (first, second))
    assert one.contradicts(other) == other.contradicts(one) == differ
