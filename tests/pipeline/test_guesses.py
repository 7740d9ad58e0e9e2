from tests.plants import COSTS, END, ask, weibull_rows, write_log, write_settings

SOURCES = """
[[source]]
path = "inbox/pumps.csv"

[[source]]
path = "inbox/fans.csv"
guesses = ["columns"]
"""


def test_a_guess_holds_back_only_the_families_of_its_own_source(bathtub, tmp_path):
    write_log(tmp_path, weibull_rows("seal", 3.5, 3000), "pumps.csv")
    belts = [(hour, f"F{asset}", *rest) for hour, asset, *rest in weibull_rows("belt", 3.5, 3000)]
    write_log(tmp_path, belts, "fans.csv")
    write_settings(tmp_path, COSTS + SOURCES)
    assert bathtub("run", "--as-of", END, "--no-email").status == 0
    belt, seal = ask(tmp_path, "SELECT replace_age, provisional_age FROM advice ORDER BY family")
    assert (belt["replace_age"], seal["provisional_age"]) == (None, None)
    assert belt["provisional_age"] == seal["replace_age"] > 0
    assert ask(tmp_path, "SELECT DISTINCT family FROM plan") == [{"family": "seal"}]


def test_a_guess_doubts_the_dates_of_return_of_its_own_source_alone(bathtub, tmp_path):
    for name, asset, part in (("pumps.csv", "P-1", "seal"), ("fans.csv", "F-1", "belt")):
        rows = [(hour, asset, part, "failure", f"2020-01-0{day} 05:00") for hour, day in ((0, 1), (48, 3))]
        write_log(tmp_path, rows, name, extra=["restored"])
    write_settings(tmp_path, SOURCES)
    assert bathtub("run", "--as-of", "2020-01-04", "--no-email").status == 0
    rows = ask(tmp_path, "SELECT name, downtime FROM losses WHERE dimension = 'asset' AND period = 'all'")
    assert {row["name"]: row["downtime"] or 0 for row in rows} == {"P-1": 10, "F-1": 0}
