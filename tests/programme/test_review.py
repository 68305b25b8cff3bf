"""The review of a whole programme, against the jobs that it composes and against plain sums."""

import geopandas
import numpy as np
import pandas
import pytest
from osgeo import ogr

from support.plumes import synthetic_site
from support.sites import ORIGIN, VARIOGRAM, point_frame, synthetic_wells
from wellnet import frames
from wellnet.core.jobs import review as review_job
from wellnet.core.programme.suggestion import Suggestion

BASE = (ORIGIN[0] - 20_000, ORIGIN[1])
PRICES = {"well_cost": 100, "hourly_rate": 60, "measuring_minutes": 50, "day_length": 400}


def review(wells, record, **options):
    return frames.review(wells, record, effort="quick", progress=frames.Progress(), **options)


def readings(name, months, values, analyte="solvent"):
    """A record that ends in December 2024."""
    dates = pandas.date_range(end="2024-12-01", periods=len(values), freq=f"{months}MS")
    columns = {"well": name, "date": dates, "analyte": analyte, "result": values}
    return pandas.DataFrame(columns).assign(unit="ug/L")


def steady_site(size=20):
    """Quarterly wells far below a standard of 1000, each of which could be relaxed."""
    wells, rng = synthetic_wells(size).rename(columns={"name": "well"}), np.random.default_rng(3)
    records = {
        name: readings(name, 3, level + rng.permutation(np.tile([-0.1, 0, 0.1, 0.05], 8)))
        for name, level in zip(wells["well"], wells["level"])
    }
    return wells, records


def check_named(result, opening):
    return next(check for check in result.checks if check.name.startswith(opening))


@pytest.fixture(scope="module")
def mixed():
    """Quarterly, half-yearly and yearly wells, one that has ended and one never sampled."""
    wells, records = steady_site(24)
    for number, name in enumerate(wells["well"]):
        records[name] = records[name].iloc[:: -(1, 2, 4)[number % 3]]
    records["W22"] = records["W22"][records["W22"]["date"] < "2019"]
    del records["W23"]
    wells["fee"] = np.where(wells.index % 2, 250, np.nan)
    record = pandas.concat(records.values())
    options = {"standard": 1000, "cut_percent": 25, "well_cost_field": "fee", "base": BASE}
    return wells, record, review(wells, record, **options, **PRICES)


def test_every_well_has_one_action_that_its_fields_bear_out(mixed):
    wells, _, result = mixed
    output = result.wells
    added = ["keep", "rank", "action", "months_now", "months", "reason", "stand_in"]
    assert list(output.columns) == [*wells.columns, *added]
    assert output["action"].tolist()[22:] == ["idle", "idle"]
    assert output["months_now"].tolist()[:22] == ([3, 6, 12] * 8)[:22]
    assert (result.active_count, result.kept_count) == (22, 16)
    change = np.sign(output["months"] - output["months_now"])
    words = change.map({-1: "more often", 0: "unchanged", 1: "less often"}).fillna("drop")
    assert output["action"].tolist()[:22] == words.tolist()[:22]
    assert {"drop", "less often", "unchanged"} <= set(words)
    assert (output["months"].notna() == (output["keep"] == 1)).all()


def test_the_yearly_figures_are_sums_over_the_output_and_the_rounds_of_route(mixed):
    _, _, result = mixed
    for field, visits, cost in (
        ("months_now", result.visits_now, result.cost_now),
        ("months", result.visits, result.cost),
    ):
        output, minutes = result.wells[result.wells[field].notna()], {}
        total = (output["fee"].fillna(100) * 72 / output[field]).sum()
        for month in range(72):
            due = output[month % output[field] == 0]
            names = tuple(due["well"])
            if names and names not in minutes:
                options = {"measuring_minutes": 50, "day_length": 400, "base": BASE}
                route = frames.route(due, **options, effort="quick", progress=frames.Progress())
                minutes[names] = route.total_minutes
            total += minutes.get(names, 0)
        assert visits == pytest.approx((12 / output[field]).sum())
        assert cost == pytest.approx(total / 6)
    assert (result.rounds["cost"] * result.rounds["per_year"]).sum() == pytest.approx(result.cost)
    assert result.rounds["days"].max() > 1


def test_the_crew_visits_each_kept_well_as_often_as_proposed(mixed, tmp_path):
    _, _, result = mixed
    kept = result.wells[result.wells["keep"] == 1].set_index("well")
    result.write_crew_sheet(tmp_path / "crew.xlsx")
    book = ogr.Open(str(tmp_path / "crew.xlsx"))
    stops, rounds = (pandas.DataFrame([row.items() for row in sheet]) for sheet in book)
    visits = stops.merge(rounds, on="round").groupby("name")["per_year"].sum()
    assert visits.to_dict() == pytest.approx((12 / kept["months"]).to_dict())
    assert stops["x"].tolist() == pytest.approx(kept.geometry.x[stops["name"]].tolist(), abs=0.01)
    assert set(stops["analytes"]) == {"solvent"}

    result.write_crew_gpx(tmp_path / "crew.gpx")
    waypoints = geopandas.read_file(tmp_path / "crew.gpx", layer="waypoints").set_index("name")
    placed = waypoints.to_crs(kept.crs)
    assert sorted(placed.index) == sorted(["Base", *kept.index])
    assert placed.loc[kept.index].distance(kept.geometry).max() < 0.05
    assert len(geopandas.read_file(tmp_path / "crew.gpx", layer="routes")) == rounds["days"].sum()


def test_the_wells_and_the_intervals_are_those_of_reduce_and_frequency(mixed):
    wells, record, result = mixed
    options = {"measurements": record, "standard": 1000, "progress": frames.Progress()}
    reduced = frames.reduce(wells, cut_percent=25, effort="quick", **options).wells
    assert result.wells["rank"].tolist() == reduced["rank"].tolist()
    advised = frames.frequency(reduced, **options).wells["months"]
    alone = (result.wells["keep"] == 1) & ~wells["well"].isin(result.wells["stand_in"])
    assert result.wells["months"][alone].tolist() == advised[alone].tolist()
    assert check_named(result, "Today's visits").passed


def with_twin(values, months=3, own_months=3):
    """The steady site, with a well that must go beside W05. Returns W05's row, and the result."""
    wells, records = steady_site()
    records["W05"] = records["W05"].iloc[:: -own_months // 3]
    beside = np.array([[wells.geometry.x[5] + 20, wells.geometry.y[5]]]) - ORIGIN
    wells = pandas.concat([wells, point_frame(beside, well=["twin"])], ignore_index=True)
    level = wells["level"][5]
    record = pandas.concat([*records.values(), readings("twin", months, level * np.array(values))])
    is_twin = wells["well"] == "twin"
    result = review(wells, record, standard=100, must_drop=is_twin, network=~is_twin)
    assert result.wells["stand_in"][20] == "W05"
    return result.wells.loc[5], result


def test_a_stand_in_is_relaxed_if_the_dropped_wells_record_allows_it_too():
    stand_in, _ = with_twin(np.tile([1, 1.01, 0.99, 1, 0.99], 7))
    assert stand_in["action"] == "less often"
    assert "stands in for (twin) would allow that too" in stand_in["reason"]


def test_a_stand_in_is_not_relaxed_for_a_well_whose_record_is_too_short():
    stand_in, _ = with_twin([1, 1.01, 0.99, 1])
    assert (stand_in["action"], stand_in["months"]) == ("unchanged", 3)
    assert "as it stands in for twin; its own record would allow every" in stand_in["reason"]


def test_a_stand_in_takes_over_the_visits_that_a_standard_demands():
    stand_in, _ = with_twin(np.linspace(1, 4.5, 12), own_months=12)
    assert (stand_in["months_now"], stand_in["action"], stand_in["months"]) == (12, "more often", 3)


def test_a_stand_in_that_is_sampled_more_seldom_than_the_dropped_well_is_named():
    stand_in, result = with_twin([1, 1.01, 0.99, 1], own_months=12)
    assert stand_in["months"] == 12
    assert "seen later than today at twin" in check_named(result, "Stand-ins").finding


def test_a_well_that_needs_more_samples_is_kept_where_reduce_would_drop_it():
    wells, records = steady_site()
    beside = np.column_stack([wells.geometry.x[[5, 5]], wells.geometry.y[[5, 5]]]) - ORIGIN
    twins = point_frame(beside + [[3, 0], [0, 3]], well=["twin", "falling"])
    wells = pandas.concat([wells, twins], ignore_index=True)
    records["twin"] = records["W05"].assign(well="twin")
    records["falling"] = readings("falling", 12, np.linspace(26, 11, 9))
    record = pandas.concat(records.values())
    options = {"standard": "min 10", "keep_count": 12, "variogram": VARIOGRAM}
    plain = frames.reduce(wells, measurements=record, progress=frames.Progress(), **options)
    assert "falling" not in set(plain.kept["well"])
    assert review(wells, record, **options).wells["action"][21] == "more often"


def test_a_protected_well_is_not_relaxed_and_an_idle_one_adds_visits(mixed):
    wells, record, first = mixed
    relaxed = first.wells.index[first.wells["action"] == "less often"][0]
    must_keep = wells.index.isin([relaxed, 22])
    result = review(wells, record, standard=1000, cut_percent=25, must_keep=must_keep)
    assert result.wells["action"][[relaxed, 22]].tolist() == ["unchanged", "more often"]
    assert result.visits_now == first.visits_now
    assert np.isnan([result.cost_now, result.cost]).all()


def test_a_well_with_missed_visits_joins_a_regular_round_and_never_at_a_risk():
    wells, records = steady_site()
    gappy = np.cumsum([0, 2, 4, 2, 4, 2, 4])
    records["W01"] = records["W01"].iloc[-1 - gappy]
    records["W02"] = records["W02"].iloc[-1 - gappy].assign(result=2000)
    result = review(wells, pandas.concat(records.values()), standard=1000, cut_percent=0)
    assert result.wells["months"][[1, 2]].tolist() == [12, 6]
    assert result.wells["action"][[1, 2]].tolist() == ["unchanged", "unchanged"]
    assert "about every 9 months; that counts as every year" in result.wells["reason"][1]
    assert "nearest regular interval: 2 wells (W01, W02)" in " ".join(result.notices)
    assert result.rounds["when"].str.startswith("Month").all()


def test_analytes_that_lose_readings_without_being_judged_are_named():
    wells, records = steady_site()
    metals = [readings(name, 12, [1, 2, 3], "lead") for name in ("W01", "W19")]
    long_ago = readings("W01", 12, [1] * 8, "zinc")[:2]
    del records["W19"]
    record = pandas.concat([*records.values(), *metals, long_ago])
    options = {"analytes": "solvent", "cut_percent": 10}
    dropped = review(wells, record, must_drop=wells["well"] == "W01", **options)
    finding = check_named(dropped, "No other analyte").finding
    assert finding.startswith("Not judged: lead. These are read at 1 of the wells")
    assert finding.endswith("not in the yearly figures: 1 well.")
    kept = review(wells, record, must_keep=wells["well"] == "W01", **options)
    assert check_named(kept, "No other analyte").passed


def test_a_standard_for_an_analyte_that_only_idle_wells_have_stops_nothing():
    wells, records = steady_site()
    records["W19"] = readings("W19", 12, [1] * 20, "zinc")[:5]
    record = pandas.concat(records.values())
    result = review(wells, record, standard="solvent=1000; Zinc=5", cut_percent=10)
    assert "Read only at idle wells, and so left out: zinc." in result.notices


def test_a_well_with_one_sample_stands_in_for_none_with_a_record():
    wells, records = steady_site()
    beside = np.array([[wells.geometry.x[5] + 20, wells.geometry.y[5]]]) - ORIGIN
    wells = pandas.concat([wells, point_frame(beside, well=["new"])], ignore_index=True)
    record = pandas.concat([*records.values(), records["W05"][-1:].assign(well="new")])
    result = review(wells, record, network=wells["well"] != "W05")
    assert "new" not in set(result.wells["stand_in"].dropna())


def test_a_reason_does_not_pass_off_half_a_detection_limit_as_a_result():
    wells, records = steady_site()
    records["W03"] = records["W03"].assign(result="<60")
    result = review(wells, pandas.concat(records.values()), standard=30, cut_percent=20)
    assert "solvent below the detection limit" in result.wells["reason"][3]
    assert "% of the standard" not in result.wells["reason"][3]


def test_a_run_of_visits_that_has_stopped_is_no_part_of_the_saving():
    wells, records = steady_site()
    fortnightly = pandas.date_range(end="2024-05-15", periods=10, freq="14D")
    earlier = records["W01"][records["W01"]["date"] < "2024"]
    records["W01"] = pandas.concat([earlier, earlier[:10].assign(date=fortnightly)])
    result = review(
        wells, pandas.concat(records.values()), must_drop=wells.index == 1, keep_count=19
    )
    assert result.wells["months_now"][1] == 6
    assert result.visits_now == 19 * 4 + 2


def test_no_interval_grows_more_than_fourfold_and_a_seasonal_level_keeps_its_seasons():
    wells, _ = steady_site(10)
    months, rng = np.arange(240), np.random.default_rng(1)
    swing = np.sin(months * np.pi / 6)
    records = [
        readings(
            name, 1, level - 0.05 * months + swing * (name == "W00") + rng.normal(0, 0.01, 240)
        )
        for name, level in zip(wells["well"], wells["level"] + 100)
    ]
    record = pandas.concat(records).assign(unit="m")
    assert frames.frequency(wells, record, progress=frames.Progress()).wells["months"].min() >= 12
    result = review(wells, record, cut_percent=0)
    assert result.wells["months"].tolist() == [3] + [4] * 9
    assert "swings with the seasons" in result.wells["reason"][0]
    assert set(result.crew["when"]) == set(result.rounds["when"])


def test_a_dropped_well_that_is_high_in_an_unjudged_analyte_is_named():
    wells, records = steady_site()
    lead = [readings(n, 12, [90 if n == "W01" else 2] * 3, "lead") for n in wells["well"]]
    lead[2]["result"] = "<500"
    record = pandas.concat([*records.values(), *lead])
    must_drop = wells["well"].isin(["W01", "W02", "W03"])
    result = review(wells, record, analytes="solvent", must_drop=must_drop, keep_count=17)
    assert (
        check_named(result, "No dropped well stands").finding == "Among the highest: lead at W01."
    )
    assert set(result.crew["usual_month"]) <= {3, 6, 9, 12}


def test_an_unreadable_analyte_is_named_and_hides_no_other():
    wells, records = steady_site()
    lead = [readings(n, 12, [90 if n == "W01" else 2] * 3, "lead") for n in wells["well"]]
    zinc = readings("W02", 12, ["3", "4", "1.2.3"], "zinc")
    empty = readings("W02", 12, [None] * 3, "iron")
    record = pandas.concat([*records.values(), *lead, zinc, empty])
    result = review(wells, record, analytes="solvent", network=~wells.index.isin([1, 2]))
    finding = check_named(result, "No dropped well stands").finding
    assert finding.startswith("Among the highest: lead at W01.") and finding.endswith(": zinc.")
    assert any("zinc" in notice and "1.2.3" in notice for notice in result.notices)
    result = review(wells, record, analytes="solvent", network=wells.index != 2)
    assert not check_named(result, "No dropped well stands").passed


@pytest.mark.parametrize("seed", range(2))
def test_any_mix_of_habits_gives_regular_intervals_that_agree_with_the_actions(seed):
    wells, rng = steady_site(30)[0], np.random.default_rng(seed)
    records = []
    for name, days in zip(wells["well"], np.geomspace(10, 900, 30)):
        gaps = (days * rng.uniform(0.8, 1.2, rng.integers(1, 20))).cumsum() + rng.choice([0, 150])
        dates = pandas.Timestamp("2024-12-01") - pandas.to_timedelta(gaps.round(), "D")
        values = rng.choice([1, 45, 80]) * rng.lognormal(0, 0.2, len(gaps))
        records.append(pandas.DataFrame({"well": name, "date": dates, "result": values}))
    result = review(wells, pandas.concat(records), standard=50, cut_percent=20)
    kept = result.wells[result.wells["keep"] == 1]
    assert set(kept["months"][kept["months"] > 0.6]) <= {1, 2, 3, 4, 6, 12, 24, 36}
    assert (kept["months"] <= 4 * kept["months_now"]).all()
    assert ((kept["months"] > kept["months_now"]) == (kept["action"] == "less often")).all()
    assert (result.rounds["wells"] * result.rounds["per_year"]).sum() == pytest.approx(
        result.visits
    )


def test_a_burst_of_visits_that_inflates_the_saving_fails_a_check():
    wells, records = steady_site()
    burst = pandas.date_range("2024-12-08", periods=3, freq="7D")
    for name in ("W01", "W02"):
        records[name] = pandas.concat([records[name], records[name][:3].assign(date=burst)])
    result = review(wells, pandas.concat(records.values()), cut_percent=10)
    assert not check_named(result, "Today's visits").passed


def test_the_saving_is_also_given_against_the_visits_that_were_made():
    wells, records = steady_site()
    for name in wells["well"][:10]:
        records[name] = records[name].drop([21, 25, 29])
    wells["fee"] = np.where(wells.index < 10, 300, 100)
    given = {"must_keep": wells.index >= 5, "network": wells.index >= 5, "well_cost_field": "fee"}
    result = review(wells, pandas.concat(records.values()), **given)
    assert (result.visits_now, result.visits, result.cost) == (80, 60, 10_000)
    # Ten wells have had three visits a year at 300, and ten have had four at 100.
    said = (
        "But 80 is the plan: the last 3 years show 70 visits a year, at about 13,000. "
        "Against those, it saves about 3,000, or 23%."
    )
    assert said in result.summary()
    tiles = result._account.report._cover.figures
    assert tiles[1] == ("60", "visits a year, from 80 planned and 70 made")
    assert tiles[2] == ("3,000", "money saved a year against the visits made")


@pytest.mark.parametrize("samples", [3, 7, 11, 32])
def test_a_short_record_is_not_taken_for_missed_visits(samples):
    wells, records = steady_site(10)
    record = pandas.concat(each[-samples:] for each in records.values())
    assert "is the plan" not in review(wells, record, cut_percent=0, variogram=VARIOGRAM).summary()


def test_the_suggested_cut_passes_its_check_and_the_next_one_is_explained():
    wells, record, _ = synthetic_site(60)
    result = review(wells, record, standard=10)
    cut = round(result.dropped_percent)
    assert 0 < cut < 50
    assert f"{cut}% is suggested: at {cut + 5}%" in result.summary()
    assert check_named(result, "The cut").passed
    assert not check_named(
        review(wells, record, standard=10, cut_percent=cut + 5), "The cut"
    ).passed
    again = review(wells, record, standard=10, cut_percent=cut)
    assert again.wells["keep"].tolist() == result.wells["keep"].tolist()


def test_a_suggestion_steps_back_if_the_final_network_loses_too_much(monkeypatch):
    wells, records = steady_site(10)
    assess = review_job.assess_network

    def noticed(study, count, problem, solution, progress):
        progress.notice(f"About {count} wells.")
        return assess(study, count, problem, solution, progress)

    tried = Suggestion(20, 25, "more is lost"), {0: 10, 10: 9, 20: 8}
    monkeypatch.setattr(review_job, "suggest_cut", lambda *_: tried)
    monkeypatch.setattr(review_job, "assess_network", noticed)
    monkeypatch.setattr(
        review_job, "too_much_lost", lambda _, kept, *__: "no" * int(kept.sum() < 9)
    )
    result = review(wells, pandas.concat(records.values()), variogram=VARIOGRAM)
    assert "10% is suggested: at 20%, no." in result.summary()
    assert [notice for notice in result.notices if "About" in notice] == ["About 9 wells."]


def test_a_contaminant_without_a_standard_keeps_its_highest_wells_and_asks_for_one():
    wells, record, _ = synthetic_site(40)
    highest = wells["level"].nlargest(3).index
    result = review(wells, record, cut_percent=50)
    assert result.wells["keep"][highest].all()
    assert result.summary().startswith("Warning: No standard is given for solvent")
    assert not review(wells, record, cut_percent=50, criterion="map").wells["keep"][highest].all()
    uncut = review(wells, record, cut_percent=0).wells
    assert "less often" not in set(uncut["action"][highest])
    as_depths = review(wells, record.assign(unit="m"), cut_percent=50)
    assert np.isnan(as_depths.map_change_percent)


def test_too_few_wells_are_sent_to_the_frequency_advice():
    wells, records = steady_site(6)
    with pytest.raises(frames.InputError, match="6, and it takes 8.*sampling frequency"):
        review(wells, pandas.concat(records.values()))


def test_no_cut_is_suggested_where_every_well_is_protected():
    wells, records = steady_site()
    result = review(wells, pandas.concat(records.values()), must_keep=wells.index >= 0)
    assert (result.kept_count, result.visits) == (20, result.visits_now)
    assert "none is suggested: at 5%, no network could be chosen." in result.summary()
    assert "19, is below the 20 protected wells" in result.summary()


def test_wells_without_a_crs_get_a_workbook_but_no_gpx(tmp_path):
    wells, records = steady_site()
    wells = geopandas.GeoDataFrame(wells[["well"]], geometry=list(wells.geometry))
    result = review(wells, pandas.concat(records.values()), cut_percent=20)
    assert "longitude" not in result.crew
    assert result.crew.groupby(["round", "day"]).size().max() <= 480 / 45
    with pytest.raises(frames.InputError, match="no longitude and latitude"):
        result.write_crew_gpx(tmp_path / "crew.gpx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cut_percent": 30, "keep_count": 5}, "KEEP_COUNT and CUT_PERCENT"),
        ({"cut_percent": 100}, "CUT_PERCENT"),
        ({"base": BASE, "day_length": 60}, "too short to drive to"),
        ({"day_length": 8}, "eight hours is 480"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    wells, records = steady_site()
    with pytest.raises(frames.InputError, match=message):
        review(wells, pandas.concat(records.values()), **options)
