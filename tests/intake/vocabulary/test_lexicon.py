import pytest

from bathtub.intake.vocabulary import Lexicon, header_words


@pytest.mark.parametrize(
    ("header", "notions"),
    [
        ("assetnum", {"asset", "id"}),
        ("SAPMachineCode", {"asset", "id"}),
        ("Meldungsnummer", {"order", "id"}),
        ("Centre de coûts", {"unrelated"}),
        ("设备名称", {"asset", "name"}),
        ("KAYIT TARİHİ", {"order", "date"}),
        ("Apartment", set()),
    ],
)
def test_a_header_is_parted_into_its_words(header, notions):
    assert header_words().notions(header) == notions


def test_the_longest_entry_wins_and_is_given_as_the_text_spells_it():
    words = Lexicon(
        [("care", "test*"), ("fault", "leak*"), ("care", "leak test*"), ("care", "*prufung")], glued=False
    )
    found = words.find("Leak testing, then LEAKS; Türprüfung")
    assert [(*own.notions, own.words) for own in found] == [
        ("care", "leak testing"),
        ("fault", "leaks"),
        ("care", "turprufung"),
    ]
