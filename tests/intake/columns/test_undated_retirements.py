from tests.plants import write_log

REGISTER = """asset,class,retired,status
P1,scraper,2020-02-01,Scrapped
P2,scraper,,Scrapped
P3,scraper,,Active
"""


def test_a_machine_that_is_scrapped_on_no_date_is_named(bathtub, tmp_path):
    write_log(tmp_path, [(0, asset, "seal", "preventive") for asset in ("P1", "P2", "P3")])
    (tmp_path / "inbox" / "assets.csv").write_text(REGISTER)
    (tmp_path / "plant.toml").write_text("")
    answer = bathtub("ingest")
    assert (answer.out + answer.err).count("work is still planned on them: P2.") == 1
