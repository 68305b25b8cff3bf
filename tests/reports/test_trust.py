"""Gross outliers, poor stand-ins and the groups' shares, on synthetic networks."""

import html
import re

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from support.records import as_frames
from support.sites import point_frame, quick_options
from wellnet import frames
from wellnet.core.geostat.choice import choose_model
from wellnet.core.geostat.outliers import screen
from wellnet.core.geostat.sample import take_sample
from wellnet.core.presentation import page
from wellnet.core.presentation.rendering import Picture
from wellnet.core.progress import Progress

_RANDOM = np.random.default_rng(3)
XY = np.mgrid[0:8, 0:8].reshape(2, -1).T * 130.0 + _RANDOM.uniform(0, 40, (64, 2))
LEVELS = 100 + 2 * np.sin(XY[:, 0] / 300) + XY[:, 1] / 400 + _RANDOM.normal(0, 0.1, 64)
NAMES = np.array([f"W{number}" for number in range(64)], dtype=object)
WILD = 27
# Every other well, with the wild one among them.
KEPT = (np.arange(64) // 8 + np.arange(64)) % 2 == 0


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(page, "render", lambda draw: Picture(b""))


def changed(values=LEVELS, by=None):
    values = values.copy()
    for well, amount in (by or {WILD: 60}).items():
        values[well] += amount
    return values


def outliers_of(xy, values, error_sd=None):
    sample = take_sample(xy, values, np.arange(len(xy)), error_sd, "none")
    return screen(sample, Progress()).outliers.tolist()


def reduced(values, xy=XY, columns=None, **options):
    wells = point_frame(xy, name=[f"W{at}" for at in range(len(xy))], level=values, **columns or {})
    return frames.reduce(wells, "level", **quick_options(review=True, **options))


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def report_of(result):
    account = result._account
    return account.report.render(account.build_record({}, Progress()))


def first_page_warnings(report):
    return [words(each) for each in re.findall("<li>(.*?)</li>", report.partition("</section>")[0])]


def section(report, heading):
    return words(report.partition(f"<h2>{html.escape(heading)}</h2>")[2].partition("<h2>")[0])


def test_outliers_are_found_worst_first_and_do_not_hide_each_other():
    assert outliers_of(XY, changed(by={WILD: 60, WILD + 1: 70, 7: -30})) == [WILD + 1, WILD, 7]
    assert outliers_of(XY * 3.28 + 4e6, changed() * 1e-6) == [WILD]


def test_a_step_a_remote_well_an_indicator_and_a_known_error_are_no_outliers():
    assert outliers_of(XY, LEVELS + 60 * (XY[:, 0] > 500)) == []
    remote = np.vstack([XY, [500, 30_000]])
    assert outliers_of(remote, 100 + remote[:, 1] / 400) == []
    assert outliers_of(XY, 1.0 * (np.arange(64) == WILD)) == []
    assert outliers_of(XY, changed(), np.where(np.arange(64) == WILD, 30, 0.1)) == []


def test_gaussian_fields_seldom_have_a_gross_outlier():
    rng, alarms = np.random.default_rng(0), 0
    for size in [12, 20, 60] * 40:
        xy = rng.uniform(0, 1000, (size, 2))
        xy[size // 2 :] = xy[0] + rng.normal(0, 30, (size // 2, 2))
        factor = np.linalg.cholesky(np.exp(-cdist(xy, xy) / 400) + 0.01 * np.eye(size))
        alarms += bool(outliers_of(xy, factor @ rng.normal(size=size)))
    assert alarms <= 2


def test_the_fit_is_that_of_the_other_wells_and_says_so():
    progress, rest = Progress(), np.arange(64) != WILD
    model = choose_model(None, XY, changed(), NAMES, None, progress)
    assert model == choose_model(None, XY[rest], LEVELS[rest], NAMES[rest], None, Progress())
    assert any("fitted without 1 well" in each and "(W27)" in each for each in progress.notices)


@pytest.mark.parametrize(
    ("values", "options"),
    [(changed(by={WILD: 5000}), {}), (changed(), {"standard": 150, "criterion": "map"})],
)
def test_a_hot_spot_stays_in_the_fit_and_is_not_called_wrong(values, options):
    result = reduced(values, network=KEPT, variogram="", **options)
    assert not any("fitted without" in notice for notice in result.notices)
    assert "if it is wrong" not in " ".join(first_page_warnings(report_of(result)))
    assert "W27" not in set(result.wells["stand_in"])


@pytest.mark.parametrize("is_kept", [True, False])
def test_page_one_names_an_outlier_and_it_stands_in_for_none(is_kept):
    kept = is_kept == KEPT
    assert ("W27" in set(reduced(LEVELS, network=kept).wells["stand_in"])) == is_kept
    result = reduced(changed(), network=kept)
    report, fate = report_of(result), "kept" if is_kept else "dropped"
    found = re.search(
        rf"W27 \({fate}\) reads ([\d.]+) among wells near ([\d.]+)\. .*distorts.*Correct it",
        first_page_warnings(report)[0],
    )
    assert list(map(float, found.groups())) == pytest.approx(LEVELS[WILD] + [60, 0], abs=0.5)
    assert "W27" in section(report, "Wells out of line") and found[0] in result.summary()
    assert ("misled by W27" in result.summary()) == is_kept
    assert result.wells["name"][result.wells["reason"].str.contains("Out of line")].tolist() == [
        "W27"
    ]
    assert result.wells["stand_in"][~kept].isin(set(NAMES[kept]) - {"W27"}).all()


def test_a_code_for_no_data_among_signed_levels_is_named():
    model = "nugget(0.1) + exponential(1, 400) + transform(normal-score)"
    result = reduced(changed(LEVELS - 100, {WILD: 9999}), network=KEPT, variogram=model)
    assert "W27 (kept) reads 10,002" in result.summary()


def test_a_review_names_an_outlier_too():
    noise = np.random.default_rng(1).normal(0, 0.05, (64, 8))
    wells, record = as_frames(XY, changed()[:, None] + noise)
    options = quick_options(id_field="well", criterion="map")
    del options["targets"]
    result = frames.review(wells, record, network=KEPT, **options)
    assert "W27 (kept) reads 163" in " ".join(first_page_warnings(report_of(result)))
    assert "W27" not in set(result.wells["stand_in"])


def test_a_poor_stand_in_gives_way_to_one_at_hand_and_is_otherwise_called_poor():
    """Two wells lie a few metres lower than the rest, and one is alone in lying higher."""
    xy = np.vstack([XY, XY[9] + [30, 0], XY[9] + [80, 0], XY[54] + [30, 0]])
    values = np.append(LEVELS, LEVELS[[9, 9, 54]] + [-3, -3, 3])
    result = reduced(values, xy, network=np.append(KEPT, [False, True, False]))
    wells, report = result.wells.set_index("name"), report_of(result)
    assert wells["stand_in"][["W64", "W66"]].tolist() == ["W65", "W54"]
    assert wells.index[wells["reason"].str.contains("but poorly")].tolist() == ["W66"]
    assert f"its level is {LEVELS[54]:.4g}" in wells["reason"]["W66"]
    assert "a poor one for 1 dropped well: W66 reads" in words(report)
    assert section(report, "Wells to drop").count("W54 poor") == 1


def test_a_lone_well_without_a_stand_in_comes_after_a_worse_map():
    xy, values = np.vstack([XY, XY[0]]), np.append(LEVELS, LEVELS[0] + 2.5)
    kept = np.isin(np.arange(65), [0, 39, 47, 55, 63])
    warnings = " ".join(first_page_warnings(report_of(reduced(values, xy, network=kept))))
    assert 0 <= warnings.find("much less certain") < warnings.find("like enough to stand in")


@pytest.fixture(scope="module")
def grouped():
    """Four aquifers with a pattern and two stray readings each, and one of pure noise."""
    stray = changed(by={12: 3, 45: -3})[:48]
    values = np.concatenate([*[stray] * 4, np.random.default_rng(2).normal(100, 1, 48)])
    xy = np.vstack([XY[:48] + [2000 * at, 0] for at in range(5)])
    smooth = "nugget(0.02) + spherical(1, 1500)"
    aquifers = {"aquifer": np.repeat(["A", "B", "C", "D", "Noisy"], 48)}
    return reduced(
        values,
        xy,
        aquifers,
        keep_count=120,
        group_field="aquifer",
        variogram="; ".join(f"{name}: {smooth}" for name in "ABCD"),
        targets=None,
        target_spacing=150,
    )


def test_the_shares_are_explained_and_a_group_of_noise_is_named_on_page_one(grouped):
    report = report_of(grouped)
    assert "not by quota" in words(report.partition("</section>")[0])
    warnings = first_page_warnings(report)
    assert any("in Noisy is close to arbitrary" in each for each in warnings)
    assert len(warnings) <= 5
    shares = section(report.partition("Appendix")[0], "Each group's share")
    assert "covers more ground" in shares and shares.count("pure nugget") == 1
    for name, count in grouped.wells.groupby("aquifer")["keep"].sum().items():
        assert f"{name} 48 {count} " in shares


def test_the_pooled_check_names_the_outlying_wells(grouped):
    (check,) = (each for each in grouped.checks if each.name == "Few wells are outliers")
    named = re.findall(r"W(\d+)", check.finding)
    assert len(named) == 5 and {int(number) % 48 for number in named} <= {12, 45}


def test_a_second_well_at_a_place_is_kept_for_a_reason_that_is_given():
    """Beside the only target, a second reading does more than any well farther off."""
    xy, values = np.vstack([XY, XY[0]]), np.append(LEVELS, LEVELS[0])
    noisy = "nugget(1) + exponential(1, 100)"
    result = reduced(values, xy, keep_count=6, variogram=noisy, targets=point_frame(XY[:1] + 1))
    assert result.wells["reason"][[0, 64]].str.contains("averages out noise").all()
    said = section(report_of(result), "Kept wells at one place")
    assert "2 kept wells (W0, W64)" in said and "listed twice" in said


def test_a_well_without_a_value_stands_in_for_none_that_has_one():
    assert "W27" in set(reduced(LEVELS, network=KEPT).wells["stand_in"])
    cleared = reduced(changed(by={WILD: np.nan}), network=KEPT).wells
    assert "W27" not in set(cleared["stand_in"])


def test_two_outliers_that_read_alike_are_shown_to():
    values = changed(by={WILD: 60, WILD + 1: 60})
    said = section(report_of(reduced(values, network=KEPT)), "Wells out of line")
    assert "at least 7 of its 8" in said
    row = re.search(r"W27 ([\d.]+) ([\d.]+) ([\d.]+)", said)
    assert float(row[3]) == pytest.approx(values[WILD + 1], abs=0.5)


def test_page_one_counts_the_protected_wells_and_takes_all_to_be_in_use():
    report = report_of(reduced(LEVELS, keep_count=30, must_keep=np.arange(64) < 9))
    first_page = words(report.partition("</section>")[0])
    assert "Kept by the user's order: 9 wells" in first_page
    assert "taken to be still in use" in first_page


YEARS = np.where(np.arange(64) < 40, 1960 + np.arange(64), 2020)


@pytest.mark.parametrize(
    ("columns", "is_stale"),
    [
        ({"last_date": [f"{year}-03-04" for year in YEARS]}, True),
        ({"LatestSample": [f"03/04/{year}" for year in YEARS]}, True),
        ({"gw_end_year": YEARS}, True),
        ({"last_date": [f"{max(year, 2018)}-03-04" for year in YEARS]}, False),
        ({"last_date": [f"{max(year, 2012)}-03-04" for year in YEARS]}, True),
        ({"last_year": YEARS, "last_sample_year": np.full(64, 2019)}, False),
        ({"drilling_end_date": [f"{year}-03-04" for year in YEARS]}, False),
        ({"last_reading": YEARS}, False),
        ({"level_last_year": np.linspace(4000, 7000, 64).round()}, False),
        ({"last_owner": ["the county"] * 64}, False),
    ],
)
def test_page_one_warns_where_the_layer_shows_many_wells_to_be_long_unread(columns, is_stale):
    warnings = " ".join(first_page_warnings(report_of(reduced(LEVELS, XY, columns, network=KEPT))))
    assert ("were last read" in warnings) == is_stale
    assert ("40 of the 64 wells were last read before 2018" in warnings) == is_stale


@pytest.mark.parametrize("group_field", ["", "basin"])
def test_unrealistic_errors_point_to_a_field_of_basins(group_field):
    is_west = XY[:, 0] < 500
    basins = {"basin_id": 1 + is_west, "basin": np.where(is_west, "west", "east")}
    options = {"variogram": "nugget(50)", "group_field": group_field, "targets": None}
    warnings = first_page_warnings(report_of(reduced(LEVELS, XY, basins, network=KEPT, **options)))
    (said,) = (each for each in warnings if "stated uncertainty" in each)
    assert ("a run by groups ('basin')" in said) == (not group_field)
