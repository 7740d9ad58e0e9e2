"""The manual is held to the program."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main

from bathtub.cli.app import build_app
from bathtub.plant import open_plant
from tests.plants import small_plant, write_settings

ROOT = Path(__file__).parents[1]
PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
COMMANDS = typer.main.get_command(build_app()).commands


def blocks(*languages):
    return [
        pytest.param(found[2], id=f"{page.relative_to(ROOT)}:{text.count(chr(10), 0, found.start()) + 1}")
        for page, text in PAGES.items()
        for found in re.finditer(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
        if found[1] in languages
    ]


def calls(block):
    return [
        shlex.split(line, comments=True)[1:] for line in block.splitlines() if line.startswith("bathtub ")
    ]


@pytest.mark.parametrize("block", blocks("toml"))
def test_the_settings_shown_load(block, tmp_path):
    write_settings(tmp_path, block)
    assert open_plant(tmp_path).settings.model_fields_set


@pytest.mark.parametrize("block", blocks("python"))
def test_the_python_shown_runs(block, capsys):
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("block", blocks("console"))
def test_the_commands_shown_run_on_a_plant(block, bathtub, tmp_path):
    small_plant(tmp_path)
    assert bathtub("run").status == 0
    assert calls(block)
    for words in calls(block):
        answer = bathtub(*words)
        assert answer.status == 0, answer.err


def test_commands_that_need_the_readers_own_files_are_at_least_well_formed():
    shown = [words for block in blocks("text") for words in calls(block.values[0])]
    assert shown
    for command, *words in shown:
        words = words[: words.index(">")] if ">" in words else words
        COMMANDS[command].make_context(command, words)


def test_the_guide_to_the_commands_leads_to_them_all():
    rows = re.findall(r"^\|.*", PAGES[ROOT / "docs" / "commands.md"], re.MULTILINE)
    assert set(re.findall(r"`([a-z]+)`", "".join(rows))) >= set(COMMANDS)


def test_every_link_leads_somewhere_and_the_readme_to_every_page():
    broken = []
    for page, text in PAGES.items():
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            headings = re.findall(r"^#+ (.+)", PAGES.get(target, ""), re.MULTILINE)
            anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    readme = PAGES[ROOT / "README.md"]
    assert [
        page.name for page in list(PAGES)[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme
    ] == []
