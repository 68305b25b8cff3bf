"""What a result shows, draws and writes, for every function."""

import copy
import functools
import html
import pickle
import re
from pathlib import Path

import geopandas
import pandas
import pytest
from matplotlib import pyplot

from support.example_runs import RUNS
from support.public_names import FUNCTIONS, algorithms
from support.real_qgis import run
from wellnet import frames
from wellnet.core.parameters import Kind, parameters_of
from wellnet.core.runs.record import load_record

pytestmark = pytest.mark.usefixtures("qgis")

QUICKER = {
    "schedule": {"SAMPLE_COUNT": 3, "STEPS": 3, "CELL_SIZE": 40, "EFFORT": "quick"},
    "densityfrequency": {"ALTERNATIVE_FIELD": "plans", "VISITS_PER_YEAR": "2,12"},
    "gridspacing": {"WELL_COUNT": 6},
    "tracertest": {"DRAWS": 0, "STEPS": 5, "ESTIMATE": "conductivity", "CRITERION": "information"},
    "frequency": {"START_DATE": "2020"},
}
GIVEN = {name: {**given, **QUICKER.get(name, {})} for name, given in reversed(RUNS)}
SELECTIONS = {"minutes < 20": "minutes < 20", "status = 'existing'": "status == 'existing'"}
WITH_REPORT = [name for name in GIVEN if name != "import"]


def keywords_of(name):
    """A run's QGIS parameters as Python keywords."""
    keywords = {}
    for key, parameter in parameters_of(algorithms()[name].settings).items():
        value = GIVEN[name].get(parameter.qgis_name)
        if value is not None and parameter.geometry:
            is_table = value.endswith(".csv")
            value = pandas.read_csv(value, dtype=str) if is_table else geopandas.read_file(value)
        elif value is not None and parameter.kind is Kind.POINT:
            value = [float(number) for number in value.split(",")]
        elif value is not None and parameter.kind is Kind.SELECTION:
            value = keywords["wells"].eval(SELECTIONS[value])
        keywords[key] = value
    return keywords


@functools.cache
def result_of(name):
    return FUNCTIONS[name](**keywords_of(name), progress=frames.Progress())


@pytest.fixture(autouse=True)
def without_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def wells():
    return frames.load_example().wells.head(30)


def reduced(wells, value_field="level_m", **keywords):
    usual = {"variogram": "exponential(sill=8, range=3000)", "progress": frames.Progress()}
    return frames.reduce(wells, value_field, 10, effort="quick", **{**usual, **keywords})


@pytest.mark.parametrize("name", GIVEN)
def test_a_result_prints_its_decision_in_a_few_lines(name):
    result = result_of(name)
    printed, page = repr(result), result._repr_html_()
    assert printed.startswith(type(result).__name__) and len(printed.splitlines()) < 28
    assert " ".join(result.summary().split()) in " ".join(printed.split())
    assert f"{len(result.notices)} notice" in " ".join(printed.split())
    for sentence in [*result.summary().splitlines(), *result.notices]:
        assert page.count(html.escape(sentence)) == 1


@pytest.mark.parametrize("name", GIVEN)
def test_every_attribute_and_added_column_is_documented(name):
    result = result_of(name)
    inputs = [each for each in keywords_of(name).values() if isinstance(each, pandas.DataFrame)]
    from_the_data = {"level", "nitrate_2", "chloride_2", "geometry"}
    for attribute, value in vars(result).items():
        if attribute != "notices" and not attribute.startswith("_"):
            assert re.search(rf"(?m)^ *(\w+, )*{attribute}(, \w+)* : ", result.__doc__), attribute
        if isinstance(value, pandas.DataFrame):
            added = set(value).difference(from_the_data, *inputs)
            assert [column for column in added if f"`{column}`" not in result.__doc__] == []


@pytest.mark.parametrize("name", GIVEN)
def test_a_plot_is_a_figure_of_pyplot(name, tmp_path):
    axes = result_of(name).plot()
    assert pyplot.get_fignums() == [1] and pyplot.gcf() is axes.figure and axes.has_data()
    pyplot.savefig(tmp_path / "plot.png")
    assert pyplot.imread(tmp_path / "plot.png")[..., :3].std() > 0.03


@pytest.mark.parametrize("name", ["import", "reduce"])
def test_a_chart_that_is_not_there_is_refused_with_those_that_are(name):
    with pytest.raises(frames.InputError, match=r"no chart 40\. .* 0: .* 1: "):
        result_of(name).plot(40)


def test_the_network_is_drawn_without_the_review_and_the_summary_says_that_none_was_made(wells):
    fractions = []
    result = reduced(wells, progress=frames.Progress(fractions.append))
    fractions.clear()
    legend = result.plot().get_legend().get_texts()
    assert [text.get_text() for text in legend] == ["Kept (10)", "Candidate for removal (20)"]
    assert fractions == []
    assert "review=True" in result.summary()
    assert "review=True" not in reduced(wells, review=True).summary()


def undated(report):
    """Its text up to the run record. Midnight can pass between two runs."""
    page = html.unescape(report.read_text()).partition("<h2>Run record")[0]
    return re.sub("<time>.*?</time>", "", page)


@pytest.mark.parametrize("name", WITH_REPORT)
def test_the_report_is_that_of_qgis(name, tmp_path):
    theirs, ours = tmp_path / "qgis.html", tmp_path / "python.html"
    needed = filter(algorithms()[name].parameterDefinition, ["OUTPUT", "PREDICTIONS"])
    outputs = dict.fromkeys(needed, "TEMPORARY_OUTPUT")
    run(name, **GIVEN[name], **outputs, REPORT=str(theirs))
    result_of(name).write_report(ours)

    expected = undated(theirs)
    for key, parameter in parameters_of(algorithms()[name].settings).items():
        if parameter.geometry and parameter.qgis_name in GIVEN[name]:
            layer = Path(GIVEN[name][parameter.qgis_name]).stem
            expected = expected.replace(f"'{layer}'", f"'{key}'")
    written = undated(ours)
    assert "data:image/png" in written and written.splitlines() == expected.splitlines()

    record, other = load_record(ours), load_record(theirs)
    assert (record.algorithm, record.details) == (other.algorithm, other.details)
    assert len(record.notices) == len(other.notices)
    differing = {key for key, value in other.parameters.items() if record.parameters[key] != value}
    assert differing - {"KEEP", "EXISTING"} == set(record.inputs) == set(other.inputs)


def test_repeating_a_report_from_python_says_what_it_lacks(wells, tmp_path):
    from wellnet.repeat import restore_run

    reduced(wells, must_keep=wells.index < 2, seed=7, report=tmp_path / "report.html")
    restored = restore_run(tmp_path / "report.html")
    assert restored.parameters["SEED"] == 7 and "INPUT" not in restored.parameters
    assert "made in Python" in restored.warnings[0]
    layer = GIVEN["reduce"]["INPUT"]
    with pytest.raises(Exception, match=r"(?i)expression"):
        run("reduce", **restored.parameters, INPUT=layer, OUTPUT="TEMPORARY_OUTPUT")


def test_a_report_that_cannot_be_written_is_refused_before_the_work(wells, tmp_path):
    stages = []
    with pytest.raises(frames.InputError, match="does not exist"):
        progress = frames.Progress(on_stage=stages.append)
        reduced(wells, report=tmp_path / "missing" / "report.html", progress=progress)
    assert stages == []


def test_a_report_is_of_the_frames_as_they_were(wells, tmp_path):
    changing = wells.copy()
    result = reduced(changing, report=tmp_path / "before.html")
    changing["level_m"], changing["geometry"] = 0.0, changing.translate(5, 5)
    result.write_report(tmp_path / "after.html")
    assert (tmp_path / "after.html").read_text() == (tmp_path / "before.html").read_text()


def test_users_text_stays_text(wells, tmp_path):
    name = "<b>$a^^b$ & c</b>"
    result = reduced(wells.rename(columns={"level_m": name}), name, report=tmp_path / "r.html")
    for page in (result._repr_html_(), (tmp_path / "r.html").read_text()):
        assert html.escape(name) in page and name not in page
    assert "mathjax_ignore" in result._repr_html_()

    table = pandas.DataFrame({"id": ["a", "b"], "x": [1e3, 2e3], "y": [5e3, 6e3], "$^^$": [1, 2]})
    table.to_csv(tmp_path / "table.csv", index=False)
    imported = frames.import_table(tmp_path / "table.csv", progress=frames.Progress())
    assert imported.value_fields == ("$^^$",)
    imported.plot().figure.savefig(tmp_path / "wells.png")


def test_an_import_without_locations_cannot_be_drawn():
    imported = frames.import_table(GIVEN["import"]["INPUT"], progress=frames.Progress())
    with pytest.raises(frames.InputError, match="No well has a location"):
        imported.plot()


@pytest.mark.parametrize("name", GIVEN)
def test_a_pickle_keeps_the_data_and_the_summary(name, tmp_path):
    result = result_of(name)
    restored = pickle.loads(pickle.dumps(result))
    assert restored._repr_html_() == result._repr_html_()
    for attribute, value in vars(result).items():
        if isinstance(value, pandas.DataFrame):
            assert value.equals(getattr(restored, attribute))
    with pytest.raises(frames.InputError, match="pickle"):
        restored.write_report(tmp_path / "report.html")


def test_a_deep_copy_has_its_own_frames_and_can_still_be_drawn():
    result = result_of("strata")
    copied = copy.deepcopy(result)
    copied.wells["stratum"] = 0
    assert result.wells["stratum"].min() == 1 and copied.plot().has_data()
