import codecs
import os
import sys
from pathlib import Path
from typing import get_args

import pytest

from bathtub.base.toml.edits import Insert, Put, Rename
from bathtub.settings.sources import Guess, Source
from bathtub.web.forms import FormRefused
from bathtub.web.setup.settings_file import SOURCE_KEYS, SettingsFile
from bathtub.web.setup.steps import STEPS

TEXT = '# Réglé à la main.\nname = "Nord"\n\n[[source]]\npath = "inbox"\nsheet = "a"\n'
RENAMING = [Put(("name",), "Sud")]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plant.toml").write_bytes(TEXT.encode())
    return tmp_path / "plant.toml"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_each_change_keeps_the_text_before_it(path):
    for name in ("Sud", "Sud", "Est"):
        SettingsFile.of(path.parent).with_edits([Put(("name",), name)]).save()
    assert names(path.parent) == ["plant.toml", "plant.toml.1.bak", "plant.toml.2.bak"]
    kept = [(path.parent / name).read_text("utf-8") for name in names(path.parent)]
    assert kept == [TEXT.replace("Nord", name) for name in ("Est", "Nord", "Sud")]


@pytest.mark.parametrize("at_first", [TEXT, None])
def test_a_change_made_meanwhile_is_not_overwritten(tmp_path, at_first):
    path = tmp_path / "plant.toml"
    if at_first:
        path.write_text(at_first, "utf-8")
    file = SettingsFile.of(tmp_path).with_edits(RENAMING)
    path.write_text('name = "Theirs"\n')
    with pytest.raises(FormRefused, match="has changed since"):
        file.save()
    assert (names(tmp_path), path.read_text()) == (["plant.toml"], 'name = "Theirs"\n')


def test_a_full_disk_leaves_the_file_whole(path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FormRefused, match="No space left"):
        SettingsFile.of(path.parent).with_edits(RENAMING).save()
    assert (names(path.parent), path.read_text("utf-8")) == (["plant.toml"], TEXT)


@pytest.mark.parametrize(
    ("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le")]
)
def test_a_file_from_notepad_keeps_its_encoding_and_line_ends(path, mark, encoding):
    path.write_bytes(mark + TEXT.replace("\n", "\r\n").encode(encoding))
    SettingsFile.of(path.parent).with_edits(RENAMING).save()
    assert path.read_bytes() == mark + TEXT.replace("Nord", "Sud").replace("\n", "\r\n").encode(encoding)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes")
def test_a_private_file_stays_private_and_a_link_stays_a_link(path):
    real = path.rename(path.with_name("kept.toml"))
    real.chmod(0o600)
    path.symlink_to(real)
    SettingsFile.of(path.parent).with_edits(RENAMING).save()
    assert path.is_symlink() and "Sud" in real.read_text("utf-8")
    assert {own.stat().st_mode & 0o777 for own in (real, Path(f"{path}.1.bak"))} == {0o600}


def test_settings_that_would_not_load_are_not_saved(path):
    with pytest.raises(FormRefused, match="timezone"):
        SettingsFile.of(path.parent).with_edits([Put(("timezone",), "Mars")]).save()
    assert path.read_text("utf-8") == TEXT


@pytest.mark.parametrize(
    "edit",
    [
        *(Put(("source", 0, key), "x") for key in ("path", "query", "url", "url_from", "name")),
        *(
            Insert(("source", 1), {"path": path})
            for path in ("../a.csv", "/a.csv", "~/a", "inbox/../../a", "inbox/..", "inbox/..\\a")
        ),
        Insert(("source", 1), {"path": "inbox/a.csv", "url": "sqlite://"}),
        Put(("source", 0), {"path": "/a.csv"}),
        Put(("source",), []),
        Rename(("source", 0, "sheet"), "path"),
        Put(("report", "templates"), "inbox"),
        Put(("report",), {"templates": "inbox"}),
        Put(("email", "to"), ["someone@example.com"]),
        Put(("workers", "scheduler"), "x"),
    ],
    ids=str,
)
def test_no_query_address_template_or_outside_path_can_be_set(path, edit):
    with pytest.raises(FormRefused) as refusal:
        SettingsFile.of(path.parent).with_edits([edit])
    assert refusal.value.status == 403


def test_no_proposed_rule_is_lost_and_every_guess_has_a_step_that_confirms_it():
    keys = {field.alias or name for name, field in Source.model_fields.items()}
    assert keys - set(SOURCE_KEYS) == {"name", "path", "query", "url", "url_from", "stale_after"}
    assert {guess for step in STEPS.values() for guess in step.guesses} == set(get_args(Guess))
