import pytest

from bathtub.history import Ageing
from bathtub.pipeline.history import plant_history
from bathtub.settings.plant import PlantSettings
from tests.history.logs import at, events_of, family_of, history_of, lives_of, register_of, warnings_of

SEAL = [(0, "P1", "seal", "install"), (400, "P1", "seal", "failure")]


def readings(meter, *points, asset="P1"):
    return [(hour, asset, "", "reading", {"meter": meter, "reading": value}) for hour, value in points]


@pytest.mark.parametrize("stop", [{"downtime": 30}, {"restored": 130}])
def test_time_spent_down_ages_no_part_of_the_machine(stop):
    rows = [*SEAL, (0, "P1", "motor", "install"), (100, "P1", "motor", "failure", stop)]

    families = history_of([*rows, (0, "P2", "seal", "install")], until=400).families

    assert lives_of(families["motor"]) == [(0, 100, "failure"), (0, 270, "running")]
    assert lives_of(families["seal"]) == [(0, 370, "failure"), (0, 400, "running")]
    assert families["motor"].failures["downtime"].item() == 30


def test_overlapping_stops_count_once():
    stops = [
        (100, "P1", "motor", "failure", {"downtime": 30}),
        (120, "P1", "belt", "repair", {"downtime": 30}),
    ]

    assert lives_of(history_of([*SEAL, *stops]).families["seal"]) == [(0, 350, "failure")]


def test_a_downtime_that_runs_past_the_next_failure_is_not_believed():
    family = family_of([*SEAL, (100, "P1", "seal", "failure", {"restored": 2000})], until=2500)

    assert lives_of(family) == [(0, 100, "failure"), (0, 300, "failure"), (0, 2100, "running")]
    assert "not taken off its age (P1)" in warnings_of(family)


@pytest.mark.parametrize(("restored", "age"), [(200, 0), (30_000, 50)])
def test_a_stop_that_has_not_ended_has_no_length_and_holds_the_age_if_believable(restored, age):
    family = family_of([(100, "P1", "seal", "failure", {"restored": restored})], until=150)

    assert family.failures["downtime"].isna().item()
    assert family.positions["age"].item() == age


def test_a_meter_is_interpolated_between_readings_and_projected_from_recent_use():
    rows = [*SEAL, *readings("Running hours", (0, 5000), (1000, 5250), (4000, 7650))]

    family = family_of(rows, now=4500, ageing=Ageing("running_hours"))

    assert family.clock == "running_hours"
    assert lives_of(family) == [(0, 100, "failure"), (0, 2550, "running")]
    assert family.positions[["age", "use_rate"]].iloc[0].tolist() == pytest.approx([2950, 0.8])
    assert not family.warnings


def test_readings_on_work_orders_that_name_no_meter_drive_the_clock():
    rows = [(*row, {"reading": reading}) for row, reading in zip(SEAL, (12_000, 31_000), strict=True)]

    assert lives_of(family_of(rows, ageing=Ageing("km"))) == [(0, 19_000, "failure")]


def test_each_family_follows_its_own_meter():
    rows = [*SEAL, (0, "P1", "motor", "install"), (0, "P1", "paint", "install")]
    rows += readings("km", (0, 0), (400, 8000)) + readings("starts", (0, 10), (400, 70))

    plant = history_of(rows, ageing_by_family={"seal": Ageing("km"), "motor": Ageing("starts")})

    assert {name: family.lives["exit_age"].item() for name, family in plant.families.items()} == {
        "motor": 60,
        "paint": 400,
        "seal": 8000,
    }


@pytest.mark.parametrize("ageing", [Ageing("running_hours"), Ageing("km"), Ageing("km", duty=0.5)])
def test_a_machine_with_no_readings_is_reported_and_never_mixed_in_as_hours(ageing):
    rows = [*SEAL, *readings(ageing.clock, (0, 0), (400, 200)), (300, "P2", "seal", "failure")]

    family = family_of(rows, ageing=ageing)

    assert {*family.lives["asset"], *family.failures["asset"], *family.positions["asset"]} == {"P1"}
    assert f'readings of "{ageing.clock}": P2' in warnings_of(family)


def test_a_misspelt_meter_leaves_the_family_empty_and_names_the_logged_ones():
    family = family_of([*SEAL, *readings("cycles", (0, 0), (400, 200))], ageing=Ageing("cylces"))

    assert family.positions.empty
    assert "The meters in the log are: cycles." in warnings_of(family)


def test_a_clock_that_no_machine_has_is_told_to_the_whole_plant():
    rows = [*SEAL, (0, "P2", "seal", "install"), *readings("cycles", (0, 0), (400, 200))]

    assert "readings of the clock of seal" in warnings_of(history_of(rows, ageing=Ageing("cylces")))
    assert "readings of the clock" not in warnings_of(history_of(rows, ageing=Ageing("cycles")))


def test_a_duty_factor_stands_in_for_a_missing_hour_meter():
    rows = [*SEAL, *readings("running_hours", (0, 0), (400, 200)), (0, "P2", "seal", "install")]

    family = family_of(rows, ageing=Ageing("running_hours", duty=0.25))

    assert lives_of(family) == [(0, 200, "failure"), (0, 100, "running")]
    assert "duty factor on P2" in warnings_of(family)


def test_readings_that_stop_long_before_the_log_does_are_reported():
    rows = [*SEAL, *readings("km", (0, 0), (400, 200))]

    assert "is estimated" in warnings_of(family_of(rows, until=5000, ageing=Ageing("km")))


def test_settings_give_the_zone_the_window_and_each_machines_duty():
    settings = PlantSettings.model_validate(
        {
            "timezone": "Europe/Paris",
            "observed_from": "2020-01-02T00:00",
            "merge_within": "2d",
            "defaults": {"duty": 0.5},
            "family": {"seal": {"duty_by_asset": {"P2": 0.25}}},
        }
    )
    events = events_of([*SEAL, (440, "P1", "seal", "failure"), (0, "P2", "seal", "install")])

    family = plant_history(events, register_of(), settings, as_of=at(600), now=at(600)).families["seal"]

    assert family.clock == "running_hours"
    assert lives_of(family) == [(11.5, 200, "failure"), (0, 100, "running"), (5.75, 150, "running")]
    assert family.positions["use_rate"].tolist() == [0.5, 0.25]


def test_a_duty_for_a_misspelt_machine_is_reported():
    plant = history_of(SEAL, ageing=Ageing(duty_by_asset={"P1": 0.5, "P-1": 0.1}))

    assert "no log or register: P-1." in warnings_of(plant)


@pytest.mark.parametrize(
    ("meter", "keys", "age"),
    [
        ("hours", {"clock": "hours"}, 100),
        ("hours", {"clock": "calendar"}, 400),
        ("hours", {}, 400),
        ("starts", {"clock": "hours"}, 400),
    ],
)
def test_a_clock_set_to_hours_is_the_meter_of_that_name_if_there_is_one(meter, keys, age):
    events = events_of([*SEAL, *readings(meter, (0, 0), (400, 100))])
    settings = PlantSettings.model_validate({"family": {"seal": keys}})

    plant = plant_history(events, register_of(), settings, as_of=None, now=at(400))

    assert lives_of(plant.families["seal"]) == [(0, age, "failure")]


@pytest.mark.parametrize(("points", "lives"), [(["4711"], [(0, 100, "failure")]), (["4711", "4712"], [])])
def test_a_numbered_measuring_point_serves_if_it_is_the_machines_only_one(points, lives):
    rows = [row for point in points for row in readings(point, (0, 0), (400, 100))]

    assert lives_of(family_of([*SEAL, *rows], ageing=Ageing("running_hours"))) == lives
