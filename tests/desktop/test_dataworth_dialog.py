"""Data worth from its dialog, on the example's PEST files."""

from support import desktop_user as user
from support.desktop import in_desktop
from support.example_runs import RUNS


@in_desktop
def test_the_map_shows_each_well_once_by_its_verdict_and_worth():
    given = next(parameters for name, parameters in RUNS if name == "dataworth")
    changes = {"MUST_KEEP": "status = 'existing'", "KEEP_COUNT": 10, "BASE": None}
    dialog = user.open_dialog("dataworth", **given | changes)
    user.run(dialog)
    assert "3 of the other 17: V21, V15, V14" in user.log(dialog)
    counts = [count for count, _, _ in user.drawn("Ranked wells").values()]
    assert counts[:2] == [3, 7] and sum(counts) == 24 and len(counts) == 5
    assert user.layer("Worth for each forecast").featureCount() == 48
