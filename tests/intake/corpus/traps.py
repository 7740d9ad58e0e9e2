"""Look-alikes of the traps in exports that `init` misread at first sight. Each is named after its trap."""

from tests.intake.corpus.invention import LookAlike, invent, table


def faults_of(jobs):
    return [job for job in jobs if job.is_fault]


def stops_called_downtime(rng):
    jobs = invent(rng)
    columns = {
        "Tanggal": lambda j: j.time,
        "Alat": lambda j: j.tag,
        "Durasi": lambda j: j.minutes / 60,
        "Kelompok Masalah": lambda j: j.either("Downtime Apron|Downtime Screen|BD", "Delay Operational"),
    }
    codes = {"Downtime Apron", "Downtime Screen", "BD"}
    return LookAlike({"gangguan.csv": table(jobs, columns)}, {}, codes, faults_of(jobs), has_downtime=True)


def code_that_a_second_column_explains(rng):
    jobs = invent(rng, faults=0.8)
    columns = {
        "fecha": lambda j: j.time,
        "equipo": lambda j: j.tag,
        "clasificacion": lambda j: j.either("Correctivo", "Preventivo"),
        "tipo_servicio": lambda j: j.either("CORRECTIVO A|" * 8 + "CORRECTIVO B|TERCEROS", "PREVENTIVO A"),
        "costo": lambda j: j.cost,
    }
    codes = {"CORRECTIVO A", "CORRECTIVO B", "TERCEROS"}
    right = {"event": "tipo_servicio"}
    return LookAlike({"ordenes.json": table(jobs, columns)}, right, codes, faults_of(jobs), has_cost=True)


def vehicles_that_change_line(rng):
    jobs = invent(rng, 200)
    columns = {
        "Date": lambda j: j.time,
        "Line": ["71", "72", "75"],
        "Incident": lambda j: j.either("Mechanical", "Operations|Emergency Services|Diversion"),
        "Vehicle": lambda j: 2300 + j.machine,
    }
    return LookAlike(
        {"delays.csv": table(jobs, columns)}, {"asset": "Vehicle"}, {"Mechanical"}, faults_of(jobs)
    )


def daily_sheet_that_says_ok(rng):
    jobs = invent(rng, faults=0.2)
    columns = {
        "Date": lambda j: j.time.date(),
        "Machine": lambda j: j.tag,
        "Problem": lambda j: j.either(j.text, "OK"),
        "Downtime (min)": lambda j: j.minutes if j.is_fault else "OK",
    }
    return LookAlike({"daily.csv": table(jobs, columns)}, {}, set(), faults_of(jobs), has_downtime=True)


def no_machine_but_equipment_downtime(rng):
    jobs = invent(rng, faults=1)
    columns = {
        "Start Date": lambda j: j.time,
        "Equipment Downtime (Minutes)": lambda j: j.minutes,
        "Department": lambda j: "MAINTENANCE" if j.dice > 3 else "PANEL",
        "Reason": lambda j: j.text,
    }
    sheets = {"Furnace": table(jobs[::2], columns), "Caster": table(jobs[1::2], columns)}
    return LookAlike(
        {"mill.xlsx": sheets}, {"asset": "(sheet)"}, set(), jobs, lambda j: j.n % 2, has_downtime=True
    )


def one_machine_and_a_small_number(rng):
    jobs = invent(rng, faults=1)
    columns = {"DateTime": lambda j: j.time, "T": [1, 1, 3, 6], "Message": lambda j: j.text}
    files, notices = {"turbine.csv": table(jobs, columns)}, {"one-asset-assumed"}
    return LookAlike(files, {"asset": ""}, set(), jobs, lambda j: 0, notices=notices)


def kinds_of_machine_on_many_sites(rng):
    jobs = invent(rng, 400, machines=75, faults=1)
    columns = {
        "siteid": lambda j: f"S{j.machine // 25}",
        "Event start": lambda j: j.time,
        "Asset": lambda j: f"Combiner {chr(65 + j.machine % 25)}",
        "Description": lambda j: j.text,
    }
    return LookAlike({"cm.csv": table(jobs, columns)}, {"asset": "siteid+Asset"}, set(), jobs)


def defects_mended_months_later(rng):
    jobs = invent(rng, machines=60, faults=1)
    columns = {
        "Equipment": lambda j: j.tag,
        "Fault start": lambda j: j.time,
        "Fault end": lambda j: j.later(j.dice),
        "Description": lambda j: j.text,
    }
    return LookAlike(
        {"defects.csv": table(jobs, columns)}, {"restored": ""}, set(), jobs, notices={"reading-vetoed"}
    )


def place_of_the_defect_beside_a_deadline(rng):
    jobs = invent(rng, faults=1)
    columns = {
        "发现时间": lambda j: j.time,
        "设备缺陷地点": lambda j: f"{'东南西北'[j.machine % 4]}区{'甲乙丙'[j.machine // 4]}泵房",
        "缺陷描述": lambda j: j.text,
        "整改期限": ["尽快", "月底", "下周", "年底"],
    }
    return LookAlike({"缺陷.csv": table(jobs, columns)}, {"asset": "设备缺陷地点"}, set(), jobs)


LOOK_ALIKES = [
    *(stops_called_downtime, code_that_a_second_column_explains, vehicles_that_change_line),
    *(daily_sheet_that_says_ok, no_machine_but_equipment_downtime, kinds_of_machine_on_many_sites),
    *(defects_mended_months_later, place_of_the_defect_beside_a_deadline, one_machine_and_a_small_number),
]
