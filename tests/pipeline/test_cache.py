import json
import shutil
from datetime import UTC, timedelta

import numpy as np
import pytest

from bathtub.advice.backtest import dates
from bathtub.base.messages import Quantity, say
from bathtub.pipeline import analysis, backtest, fit, run
from bathtub.pipeline.cache import entries
from bathtub.pipeline.cache.entries import MOST_ENTRIES, entry_for
from bathtub.pipeline.cache.plain_data import from_plain, to_plain
from bathtub.plant import open_plant
from bathtub.settings.plant import PlantSettings
from bathtub.store.engine import open_database
from tests.plants import COSTS, END_HOUR, START, result_views, small_plant, write_log, write_settings

NOW = (START + timedelta(hours=END_HOUR)).replace(tzinfo=UTC)
ALL = {"fits": 2, "forecasts": 2}
NOTHING = {"fits": 0, "forecasts": 0}


def night(folder, now=NOW):
    """What a run found, and how many families it fitted and past periods it forecast."""
    done, plant = dict(NOTHING), open_plant(folder)
    forecasts = backtest._forecasts

    def fit_family(job):
        done["fits"] += job.described
        return fit.fit_family(job)

    def counted_forecasts(*given):
        done["forecasts"] += 1
        return forecasts(*given)

    with pytest.MonkeyPatch.context() as patch, open_database(plant.database_url) as engine:
        patch.setattr(dates, "MANY_FAMILIES", 2)
        patch.setattr(run, "write_report", lambda *_: None)
        patch.setattr(analysis, "fit_family", fit_family)
        patch.setattr(backtest, "_forecasts", counted_forecasts)
        record = run.run_pipeline(plant, engine, now=now).record
    return (record.families, record.backtest, result_views(folder)), done


def cached(folder):
    return sorted((folder / ".bathtub" / "cache").iterdir())


@pytest.fixture(scope="module")
def after_one_night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cached")
    small_plant(folder)
    write_log(folder, [(END_HOUR - 20, "P-1", "seal", "failure")], "tuesday.csv")
    assert night(folder)[1] == ALL
    return folder


@pytest.fixture
def plant(after_one_night, tmp_path):
    return shutil.copytree(after_one_night, tmp_path / "plant")


def new_order(folder):
    write_log(folder, [(END_HOUR + 20, "P-2", "seal", "failure")], "new.csv")


def back_dated_order(folder):
    write_log(folder, [(5000, "P-2", "seal", "failure")], "late.csv")


def damaged(folder):
    cut_short, flipped, emptied = cached(folder)
    cut_short.write_bytes(cut_short.read_bytes()[:-20])
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    emptied.write_bytes(b"")


def unwritable(folder):
    shutil.rmtree(folder / ".bathtub" / "cache")
    (folder / ".bathtub" / "cache").touch()


def stating(text):
    return lambda folder: write_settings(folder, text)


@pytest.mark.parametrize(
    ("change", "work"),
    [
        pytest.param(lambda _: None, NOTHING, id="only-the-clock"),
        pytest.param(stating(COSTS + "[family.seal]\nfailure_cost = 300\n"), NOTHING, id="cost"),
        pytest.param(stating(COSTS + "[family.seal]\nprior_shape = 2\n"), ALL, id="prior"),
        pytest.param(stating("merge_within = 2000\n" + COSTS), ALL, id="merging"),
        (new_order, {"fits": 2, "forecasts": 0}),
        (back_dated_order, ALL),
        (damaged, ALL),
        (unwritable, ALL),
    ],
)
def test_the_next_night_repeats_only_what_changed_and_finds_the_same(plant, tmp_path, change, work):
    change(plant)
    afresh = shutil.copytree(plant, tmp_path / "afresh", ignore=shutil.ignore_patterns("cache"))
    found, done = night(plant, NOW + timedelta(days=1))
    assert done == work
    assert (found, ALL) == night(afresh, NOW + timedelta(days=1))


def test_a_failed_analysis_is_tried_again(tmp_path, monkeypatch):
    small_plant(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(fit, "family_evidence", lambda *_: 1 / 0)
        night(tmp_path)
    assert night(tmp_path)[1] == ALL


def test_other_code_reuses_nothing(plant, monkeypatch):
    monkeypatch.setattr(entries, "_CODE", "upgraded")
    assert night(plant)[1] == ALL


def test_only_the_entries_last_used_are_kept(tmp_path):
    for number in range(MOST_ENTRIES + 3):
        entry_for(tmp_path, PlantSettings(), number).write([number])
    assert len(cached(tmp_path)) == MOST_ENTRIES
    assert entry_for(tmp_path, PlantSettings(), number).read() == [number]


def test_values_come_back_with_their_types_and_every_bit():
    message = say("{age}", age=Quantity(0.1 + 0.2))
    values = [message, (1, [2.0, (np.inf, None)]), {(1, 2): True}, np.float64(1 / 3), np.eye(2)[:, :0]]
    values += [np.arange(6).reshape(2, 3).T, np.array([True, False]), NOW]
    assert repr(json.loads(json.dumps(to_plain(values)), object_hook=from_plain)) == repr(values)


@pytest.mark.parametrize("tag", ["pathlib:Path", "bathtub.plant:open_plant", "bathtub.plant:Path"])
def test_nothing_but_our_dataclasses_is_made(tag):
    with pytest.raises(ValueError, match="not one of our types"):
        from_plain({tag: []})
