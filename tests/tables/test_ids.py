import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.tables import column
from wellnet.core.progress import Progress
from wellnet.core.tables.ids import match_ids, read_ids


def test_ids_stay_text():
    cells = ("007", " B 1\u00a0", 7.0, 433307112300001, 433307112300002.0, 1.5, None, '="01"', "NA")
    expected = ["007", "B 1", "7", "433307112300001", "433307112300002", "1.5", "", "01", "NA"]
    assert read_ids(column(*cells), "field") == expected


@pytest.mark.parametrize(
    ("wanted", "known"),
    [("mw-1", "MW-1"), ("SGS3P2", "SGS3 P2"), ("7.0", "7"), ("7", "007"), ("'=A1", "=A1")],
)
def test_a_difference_in_spelling_is_forgiven_and_listed(wanted, known):
    progress = Progress()
    assert match_ids([wanted], ["other", known], "the readings", progress).tolist() == [1]
    assert f"'{wanted}' as '{known}'" in progress.notices[0]


@pytest.mark.parametrize(
    ("wanted", "known"),
    [("Ab", ["AB", "ab"]), ("7", ["07", "007"]), ("1 12", ["11 2"]), ("1.10", ["1.1"]), ("", [""])],
)
def test_a_doubtful_match_is_not_made_and_is_listed(wanted, known):
    progress = Progress()
    assert match_ids([wanted, wanted], known, "the readings", progress).tolist() == [-1, -1]
    assert "1 id (2 rows)" in progress.notices[0]


@given(st.lists(st.text("aA07. ", min_size=1, max_size=4), unique=True))
def test_an_exact_match_always_wins(known):
    found = match_ids(known[::-1], known, "the readings", Progress())
    assert found.tolist() == list(range(len(known)))[::-1]
