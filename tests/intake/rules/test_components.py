"""From a log's cells and descriptions to its stored events."""

from collections import Counter

import pandas as pd

from bathtub.base.toml.text import assignment
from bathtub.intake.parts.proposal import propose_parts
from tests.intake.sites import BARE


def events_of(site, header, rows, rules):
    site.rules(rules)
    site.read(f"time,asset,{header}", *(f"2024-01-{day:02},M1,{row}" for day, row in enumerate(rows, 1)))
    return site.ask("select component, slot, event from events order by time, component, slot")


def proposed_rules(faults, planned=()):
    found = propose_parts(pd.Series(faults), pd.Series(planned, dtype=object))
    return "\n".join(['no_component = "repair"', *(assignment(*each) for each in found.settings().items())])


def test_replacing_a_cap_does_not_renew_its_gearbox(site):
    fault, cap, look = "Hoist gearbox noisy", "Hoist gearbox: replace vent cap", "Hoist gearbox: annual visit"
    rows = [f"repair,{fault}", f"preventive,{cap}", f"preventive,{look}"]
    assert events_of(site, "event,description", rows, proposed_rules([fault] * 2, [cap, look])) == [
        ("gearbox", "", "repair"),
        ("cap", "", "preventive"),
        ("gearbox", "", "other"),
    ]


def test_tyres_are_several_positions_of_one_component(site):
    texts = ["replace worn tyre pos 1", "C/O pos 2 & 3 tires", "tyre #1 flat", "replace truck"]
    rows = [f"repair,{text}" for text in texts]
    assert events_of(site, "event,description", rows, proposed_rules(texts)) == [
        ("tyre", "1", "failure"),
        ("tyre", "2", "failure"),
        ("tyre", "3", "failure"),
        ("tyre", "1", "repair"),
        ("", "", "repair"),
    ]


def test_a_symptom_gives_its_part_where_the_description_names_none(site):
    rows = ["repair,Sensor dirty,wiped", "repair,Sensor dirty,changed it", "repair,Sensor dirty,belt changed"]
    rules = 'languages = "en"\ncomponents = { sensor = [], belt = [] }'
    assert events_of(site, "event,mode,description", [*rows, "repair,Alarm,cleared"], rules) == [
        ("sensor", "", "repair"),
        ("sensor", "", "failure"),
        ("belt", "", "failure"),
        ("", "", "repair"),
    ]


def test_a_component_cell_is_renewed_only_by_its_own_replacement(site):
    rows = [
        "repair,Gearbox,replaced",
        "repair,Gearbox,fitted new g/box",
        "failure,Gearbox,replace vent cap",
        "failure,Gearbox,seized",
        "preventive,Gearbox,change oil",
        "preventive,Gearbox,",
    ]
    kinds = [kind for *_, kind in events_of(site, "event,component,description", rows, 'languages = "en"')]
    assert kinds == ["failure", "failure", "repair", "failure", "other", "preventive"]


def test_without_languages_the_first_listed_word_names_the_part(site):
    rules = 'components = { gearbox = [], cap = [] }\nwords = { renewal = ["replace"] }'
    events = events_of(site, "event,description", ["repair,gearbox: replace LH cap"], rules)
    assert events == [("gearbox", "", "failure")]


def test_a_cell_is_split_at_commas_before_slashes_and_none_is_no_part(site):
    cells = ["Cord", "Valve 5/2", "Lamp", "Cord, Lamp", "Valve 5/2, Cord", "Lamp, Valve 5/2", "Aucune"]
    site.read(BARE, *(f'2024-01-0{day},M1,"{cell}",failure' for day, cell in enumerate(cells, 1)))
    assert Counter(site.events("component")) == {"Cord": 3, "Valve 5/2": 3, "Lamp": 3, "": 1}
