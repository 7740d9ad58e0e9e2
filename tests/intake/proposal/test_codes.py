import pytest

from tests.intake.proposal.dates import CLOCKED, moment

BASE = {"Date": moment, "Machine": ["Saw", "Drill", "Press", "Kiln", "Mill", "Oven", "Lathe"]}


def test_a_trade_is_a_fault_and_an_operational_stop_is_not(export, understand):
    read = understand(export(BASE | {"Type": ["Oper.", "Mech.", "Mech."]}))
    assert read.written["events"] == {"Mech.": "repair", "Oper.": "other"}


def test_a_cause_is_no_kind_of_event(export, understand):
    read = understand(export(BASE | {"Apparent cause of break": ["OTHER"] * 4 + ["CORROSION"]}))
    assert (len(read.faults), set(read.faults.cause)) == (60, {"OTHER", "CORROSION"})


def test_a_fault_of_lubrication_is_not_a_round_of_it(export, understand):
    kinds = ["Lubrication", "Hydraulic", "Inspection hatch broken", "Electrical"]
    assert len(understand(export(BASE | {"Failure type": kinds})).faults) == 60


def test_the_reason_for_a_stop_outranks_a_work_type_that_is_mostly_blank(export, understand):
    log = {
        "Downtime Started": lambda n: moment(n, CLOCKED),
        "Asset Causing Down": BASE["Machine"],
        "Production Downtime Duration": ["30"],
        "UOM": ["minutes"],
        "Work Order": lambda n: "" if n % 10 else 500 + n,
        "Work Type": lambda n: "" if n % 10 else "Corrective",
        "Downtime Reason": ["Mechanical", "Electrical", "Operational"],
        "Downtime Costs": ["100"],
        "Downtime Incident Number": lambda n: 7000 + n,
    }
    read = understand(export(log))
    assert (read.columns["event"], read.columns["event_id"]) == (
        "Downtime Reason",
        "Downtime Incident Number",
    )
    assert (len(read.faults), read.faults.cost.sum(), read.faults.downtime.sum()) == (40, 4000, 20)


@pytest.mark.parametrize(
    "evidence",
    [
        {"Description": lambda n: f"leak at joint {n}" if n % 2 else "weekly round"},
        {"Description": lambda n: f"wub {n} vorp" if n % 2 else "glim tarn"},
        {"Malfunction start": lambda n: moment(n) if n % 2 else ""},
    ],
)
def test_a_code_that_says_nothing_is_judged_by_how_its_rows_behave(export, understand, evidence):
    events = understand(export(BASE | {"Order type": ["Q7", "Q8"]} | evidence)).written["events"]
    assert [code for code, meaning in events.items() if meaning == "repair"] == ["Q8"]


def test_the_notification_type_is_the_kind_and_parts_come_from_faults_that_stand(export, understand):
    log = {
        "Avis": lambda n: 5000 + n,
        "Date de l'avis": moment,
        "Poste technique": [f"ZN-{n}" for n in range(7)],
        "Type de travail": ["", "", "410", "420"],
        "Type d'avis": ["ZC", "ZC", "ZP", "ZP"],
        "Description": ["bande déchirée", "moteur grillé", "entretien vanne", "thermographie armoire"],
        "Statut utilisateur": lambda n: "REJT" if n < 8 else "APRV",
    }
    read = understand(export(log))
    assert (read.columns["event"], set(read.written["components"])) == ("Type d'avis", {"bande", "moteur"})
    assert len(read.faults) == 26


def test_a_word_of_routine_does_not_overrule_a_code_that_tells_faults_apart(export, understand):
    texts = ["Routine work: planned round", "Routine work: unscheduled call-out"]
    read = understand(export(BASE | {"preventive": ["TRUE", "FALSE"], "Description": texts}))
    assert (len(read.faults), set(read.faults.description)) == (30, {texts[1]})


def test_a_wait_for_material_is_no_fault(export, understand):
    log = {
        "Servicetype": ["Breakdown"],
        "ClosureReason": ["no raw stock", *["Mechanical", "Hose"] * 2, "Belt"],
    }
    read = understand(export(BASE | log))
    assert (len(read.faults), read.events.cause.eq("no raw stock").sum()) == (50, 10)


def test_a_symptom_is_a_mode_and_a_false_call_no_fault(export, understand):
    log = {
        "Servicetype": ["Breakdown"],
        "ActualReason": lambda n: f"{['false call', 'belt changed', 'reset the drive'][n % 3]} on side {n}",
        "Phenomena": ["Belt slack", "Alarm", "No issue", "Oil level low", "Sensor dirty"],
    }
    read = understand(export(BASE | log))
    assert (read.columns["mode"], "component" in read.columns) == ("Phenomena", False)
    assert len(read.faults) == sum(n % 3 != 0 and n % 5 != 2 for n in range(60))


@pytest.mark.parametrize(
    "more", [{}, {"Type": ["Failure", "Preventive"]}, {"Remarks": ["replaced", "new one"]}]
)
def test_a_row_that_names_no_part_renews_nothing(export, understand, more):
    read = understand(
        export({"Date": moment, "Vehicle": ["VAN-1", "VAN-2", "VAN-3"], "Cost": ["160"]} | more)
    )
    assert len(read.faults) >= 30
    assert set(read.events.event) <= {"repair", "other"}


@pytest.mark.parametrize("texts", [["replaced", "stopped"], ["заменён", "остановка"]])
def test_a_named_part_is_renewed_only_where_the_text_says_so(export, understand, texts):
    events = understand(export(BASE | {"Component": ["pitch motor"], "Remarks": texts})).events
    assert set(zip(events.description, events.event, strict=True)) == {
        (texts[0], "failure"),
        (texts[1], "repair"),
    }


@pytest.mark.parametrize(("other", "faults"), [("Changeover", "Maintenance"), ("Repair", "Repair")])
def test_maintenance_is_the_fault_only_where_no_other_code_is(export, understand, other, faults):
    events = understand(export(BASE | {"Category": ["Maintenance", "Production", other]})).written["events"]
    assert [code for code, meaning in events.items() if meaning == "repair"] == [faults]


def test_where_the_codes_name_what_failed_an_unknown_one_is_a_fault_too(export, understand):
    kinds = ["Brakes", "Tyres", "Electrical", "Wibbler", "Preventive"]
    events = understand(export(BASE | {"Job type": kinds})).written["events"]
    assert [code for code, meaning in events.items() if meaning != "repair"] == ["Preventive"]


def test_a_zero_that_stands_for_no_machine_is_not_taken_for_one(export, understand):
    named = {
        "Asset": lambda n: f"Crusher {n % 5}" if n % 4 else "",
        "Asset ID": lambda n: 7100 + n % 5 if n % 4 else 0,
        "Location": ["Kiln", "Yard", "Pit", "Pit", "Pit"],
    }
    read = understand(export({name: cells for name, cells in BASE.items() if name != "Machine"} | named))
    assert set(read.faults.asset) == {*(f"Crusher {n}" for n in range(5)), "Kiln", "Yard", "Pit"}
