"""What changes for a large network, with the sizes that count as large lowered."""

import csv
import html
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from shapely.geometry import box

from support import real_qgis
from support.sites import coordinates, point_frame
from wellnet import frames
from wellnet.core.errors import Cancelled, InputError
from wellnet.core.geostat import comparison, local_kriging, map_cells, settling
from wellnet.core.long_steps import watched
from wellnet.core.presentation import page, thinning
from wellnet.core.presentation.rendering import Picture
from wellnet.core.progress import Progress
from wellnet.core.reports import map_pair, plume_pair, site_map, well_tables
from wellnet.core.space.projection import Projection, unchanged

VARIOGRAM = "nugget(0.1) + exponential(sill=1, range=300)"
METHOD = "The variances come from local neighbourhoods"
COUNT = 150


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(page, "render", lambda draw: Picture(b""))


@pytest.fixture
def wells():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 1000, (COUNT, 2))
    level = np.sin(xy[:, 0] / 200) + rng.normal(0, 0.3, COUNT)
    return point_frame(xy, name=[f"=W{number}" for number in range(COUNT)], level=level)


@pytest.fixture
def listed_apart(monkeypatch):
    monkeypatch.setattr(well_tables, "MOST_ON_THE_PAGE", 100)
    monkeypatch.setattr(well_tables, "_MOST_TO_LOOK_AT", 5)
    monkeypatch.setattr(site_map, "MOST_LABELLED", 10)


def be_local(monkeypatch):
    monkeypatch.setattr(local_kriging, "MOST_TOGETHER", 20)
    monkeypatch.setattr(local_kriging, "_TILE_WELLS", 16)


def mapped(job, wells, **options):
    own = {
        "krige": {"cell_size": 60},
        "cross_validate": {},
        "compare": {"cell_size": 60, "target_spacing": 60, "keep": np.arange(COUNT) % 2 == 0},
    }[job]
    return getattr(frames, job)(
        wells, "level", **{"variogram": VARIOGRAM, "progress": Progress(), **own, **options}
    )


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *task):
        self.tasks += 1
        return super().submit(*task)


@pytest.mark.parametrize("job", ["krige", "cross_validate", "compare"])
def test_local_variances_say_so_and_their_tiles_go_to_the_executor(
    job, wells, monkeypatch, tmp_path
):
    together = mapped(job, wells)
    be_local(monkeypatch)
    with Counting(1) as executor:
        local = mapped(job, wells, executor=executor, report=tmp_path / "report.html")
    assert executor.tasks
    assert [sum(METHOD in text for text in each.notices) for each in (together, local)] == [0, 1]
    assert METHOD in (tmp_path / "report.html").read_text().partition("Run record")[0]
    figure = "z_rms" if job == "cross_validate" else "mean_variance"
    assert getattr(local, figure) == pytest.approx(getattr(together, figure), rel=2e-3)


def test_a_model_too_smooth_is_told_of_by_the_quiet_checks_of_a_reduction(wells, monkeypatch):
    be_local(monkeypatch)
    monkeypatch.setattr(settling, "MOST_IN_ONE_SYSTEM", 20)
    monkeypatch.setattr(local_kriging, "MOST_NEIGHBOURS", 10)
    monkeypatch.setattr(local_kriging, "_FIRST_WIDTH", 1.0)
    # Only the cross-validation is left to find it out, and that is given no way to tell.
    monkeypatch.setattr(comparison.NetworkPair, "compare", refuse)
    smooth = "nugget(0.0001) + gaussian(sill=1, range=400)"
    result = reduced(wells, variogram=smooth, review=True)
    assert any("too smooth for local kriging" in notice for notice in result.notices)


def refuse(*_):
    raise InputError("No.", "None.")


def test_the_cells_of_a_local_map_do_not_dwindle_with_the_wells():
    metres = Projection(None, "", unchanged, unchanged)
    cells = map_cells.kriging_cells(box(0, 0, 1e5, 1e5), metres, 500, [250_000], Progress())
    assert len(cells.xy) == 200**2


def reduced(wells, **options):
    usual = {"variogram": VARIOGRAM, "target_spacing": 100, "progress": Progress()}
    return frames.reduce(wells, "level", network=np.arange(COUNT) % 3 == 0, **usual | options)


def table_beside(report):
    with open(f"{report}.wells.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_large_report_names_a_few_wells_and_a_safe_table_of_all(wells, listed_apart, tmp_path):
    report = tmp_path / "report.html"
    ranked = reduced(wells, report=report).wells
    rows, text = table_beside(report), html.unescape(report.read_text())
    assert [row["well"] for row in rows] == [f"'{name}" for name in ranked["name"]]
    assert [int(row["rank"]) for row in rows] == ranked["rank"].tolist()
    assert [row["reason"] for row in rows] == ranked["reason"].tolist()
    assert [float(row["level (unit as recorded)"]) for row in rows] == pytest.approx(
        ranked["level"].tolist(), rel=1e-9
    )
    assert "report.html.wells.csv" in text
    listed = text.partition("Wells to drop")[2].partition("The list of all wells")[0]
    dropped = ranked[ranked["keep"] == 0]
    assert listed.count("<tr><td><span") == 5
    assert f">{dropped['name'][(dropped['pred'] - dropped['level']).abs().idxmax()]}<" in listed


def test_the_table_has_places_and_the_stand_ins_values_in_few_digits(wells, listed_apart, tmp_path):
    in_degrees = wells.to_crs(4326)
    ranked = reduced(in_degrees, report=tmp_path / "report.html").wells.set_index("name")
    for row, (_, well) in zip(table_beside(tmp_path / "report.html"), ranked.iterrows()):
        place = float(row["x"]), float(row["y"])
        assert place == pytest.approx((well.geometry.x, well.geometry.y), abs=1e-7)
        assert row["pred"] == f"{well['pred']:.6g}"
        theirs = row["stand_in level (unit as recorded)"]
        if well["keep"]:
            assert theirs == row["stand_in apart (m)"] == ""
        else:
            assert float(theirs) == pytest.approx(ranked["level"][well["stand_in"]])


def test_one_rough_spot_does_not_fill_the_wells_to_look_at(wells, listed_apart, tmp_path):
    is_rough = (coordinates(wells) < 330).all(axis=1)
    wells["level"] += is_rough * np.random.default_rng(1).choice([-3, 3], COUNT)
    reduced(wells, report=tmp_path / "report.html")
    listed = (tmp_path / "report.html").read_text().partition("Wells to drop")[2]
    numbers = re.findall(r"<tr><td><span[^>]*>=W(\d+)", listed.partition("The list of all")[0])
    assert len(numbers) == 5 and 1 <= is_rough[list(map(int, numbers))].sum() <= 4


def test_the_method_of_groups_tells_of_each_variogram_and_of_local_variances(
    wells, monkeypatch, tmp_path
):
    be_local(monkeypatch)
    wells["zone"] = np.where(np.arange(COUNT) < 15, "small", "large")
    given = f"large: {VARIOGRAM}"
    reduced(wells, group_field="zone", variogram=given, report=tmp_path / "report.html")
    method = (tmp_path / "report.html").read_text().partition("<h2>Method")[2].partition("<h2>")[0]
    assert "a variogram for each of the 2 maps, as given, or else fitted" in method
    assert METHOD in method


@pytest.mark.parametrize("corner", [(1000, 4000), (4000, 1000)])
def test_a_large_pair_of_maps_is_larger_and_its_title_is_whole(corner):
    name, frame = "water level in Northern Utah Valley-west", np.array([(0, 0), corner])
    metres_per_inch = []
    for count in (100, 5000):
        canvas, (before, after) = map_pair.new_pair(name, frame, (count, 50))
        assert [text.get_text() for text in canvas.texts] == [name]
        assert not before.get_position().overlaps(after.get_position())
        inches = after.get_position().width * canvas.get_figwidth()
        metres_per_inch.append(np.ptp(after.get_xlim()) / inches)
    assert metres_per_inch[0] > 1.7 * metres_per_inch[1]


def test_a_small_report_is_one_file(wells, tmp_path):
    reduced(wells, report=tmp_path / "report.html")
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_a_cancel_at_the_table_leaves_both_earlier_files(
    wells, listed_apart, monkeypatch, tmp_path
):
    def cancel(*_):
        raise Cancelled

    earlier = {"report.html": "page", "report.html.wells.csv": "table"}
    for name, content in earlier.items():
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(page, "as_csv", cancel)
    with pytest.raises(Cancelled):
        reduced(wells, report=tmp_path / "report.html")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == earlier


def test_a_cancel_does_not_wait_for_a_step_that_cannot_look_for_one():
    may_end = threading.Event()
    with pytest.raises(Cancelled):
        watched(lambda: may_end.wait(5), 20_000, Progress(is_cancelled=lambda: True))
    may_end.set()
    assert watched(may_end.is_set, 20_000, Progress())
    with pytest.raises(InputError):
        watched(refuse, 20_000, Progress())


def test_a_crowded_map_shows_a_sample_and_says_so(wells, monkeypatch):
    monkeypatch.setattr(thinning, "MOST_DRAWN", 75)
    monkeypatch.setattr(thinning, "_ALWAYS_DRAWN", 10)
    monkeypatch.setattr(site_map, "MOST_LABELLED", 10)
    axes = reduced(wells)._account.main_chart().axes[0]
    assert sum(len(marks.get_offsets()) for marks in axes.collections) == 75
    assert "1 well in 2 shown" in [text.get_text() for text in axes.texts]


def test_a_small_plume_keeps_its_outline_on_a_thinned_map(monkeypatch):
    xy = np.random.default_rng(1).uniform(0, 1000, (2000, 2))
    values = np.where(np.linalg.norm(xy - 430, axis=1) < 30, 100.0, 1.0)
    own = "", SimpleNamespace(floor=0.1, edge=10.0), xy, values, np.ones(2000, dtype=bool)
    whole = plume_pair.PlumePair(*own).before
    monkeypatch.setattr(plume_pair, "MOST_CORNERS", 100)
    thinned = plume_pair.PlumePair(*own).before
    assert len(thinned.excess) < 200
    assert thinned.area_above == pytest.approx(whole.area_above, rel=0.1)


def test_qgis_writes_styles_and_declines_to_explore_a_large_result(
    qgis, wells, listed_apart, monkeypatch, tmp_path
):
    from qgis.core import QgsFeatureSource, QgsUnitTypes, QgsVectorLayer

    from wellnet.algorithms.support import features
    from wellnet.algorithms.support.reopened_run import ReopenedRun
    from wellnet.core.what_if import opening
    from wellnet.ui import crowded_marks, network_styles

    monkeypatch.setattr(features, "_MOST_INDEXED", 100)
    monkeypatch.setattr(crowded_marks, "MOST_AT_FULL_SIZE", 100)
    monkeypatch.setattr(opening, "MOST_GIGABYTES", 0.4)
    source, report = str(tmp_path / "wells.gpkg"), tmp_path / "report.html"
    wells.to_file(source)
    written = real_qgis.run(
        "reduce",
        INPUT=source,
        VALUE_FIELD="level",
        NETWORK="$id % 3 = 0",
        VARIOGRAM=VARIOGRAM,
        TARGET_SPACING=100,
        OUTPUT=str(tmp_path / "ranked.gpkg"),
        KEPT=str(tmp_path / "kept.gpkg"),
        REPORT=str(report),
    )
    ranked, kept = QgsVectorLayer(written["OUTPUT"]), QgsVectorLayer(written["KEPT"])
    assert [int(row["rank"]) for row in table_beside(report)] == [
        row["rank"] for row in real_qgis.rows(ranked)
    ]
    assert float(table_beside(report)[0]["x"]) == pytest.approx(wells.geometry.x[0], abs=0.01)
    present = QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent
    assert [layer.hasSpatialIndex() == present for layer in (ranked, kept)] == [False, True]

    for layer, follows_scale in ((ranked, True), (kept, False)):
        network_styles.ranked_wells()(layer)
        rules = layer.renderer().rootRule().children()
        mark, cross = (rule.symbol().symbolLayers()[-1] for rule in rules)
        assert mark.sizeUnit() == QgsUnitTypes.RenderUnit.RenderMillimeters
        assert mark.dataDefinedProperties().hasActiveProperties() == follows_scale
        discs = [rule.symbol().symbolLayer(0) for rule in rules]
        assert {d.dataDefinedProperties().hasActiveProperties() for d in discs} == {follows_scale}
        assert (mark.renderingPass() > cross.renderingPass()) == follows_scale

    with pytest.raises(InputError, match="150 wells, the network is too large for What if"):
        ReopenedRun(ranked, report)
