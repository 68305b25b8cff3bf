"""What users' scripts and models rely on stays, and is explained."""

import re
import runpy

import pytest

from support import ROOT
from support.example_runs import RUNS
from support.public_names import PINNED, algorithms, field_names, parameter_names, python_names

pytestmark = pytest.mark.usefixtures("qgis")


def test_no_public_name_goes_and_every_new_one_is_pinned():
    assert {name for name, _ in RUNS} == set(algorithms())
    current = {*parameter_names(), *field_names(), *python_names()}
    pinned = set(PINNED.read_text().splitlines())
    assert sorted(pinned - current) == [], "Released names must keep working."
    assert sorted(current - pinned) == [], "Pin new names with scripts/pin_names.py."


def test_output_fields_fit_a_shapefile():
    fields = [line.split()[-1] for line in PINNED.read_text().splitlines() if line[:6] == "field "]
    assert fields and [name for name in fields if len(name) > 10] == []


def test_every_algorithm_and_parameter_has_help_and_every_choice_is_a_name():
    for name, algorithm in algorithms().items():
        assert len(algorithm.shortHelpString()) > 80, name
        for parameter in algorithm.parameterDefinitions():
            assert parameter.help().endswith((".", "?")), f"{name} {parameter.name()}"
            assert parameter.type() != "enum" or parameter.usesStaticStrings()


def test_the_parameter_reference_is_current():
    reference = runpy.run_path(str(ROOT / "scripts" / "make_reference.py"))["reference"]()
    written = (ROOT / "docs" / "parameters.md").read_text(encoding="utf-8")
    assert written == reference, "Run scripts/make_reference.py."


@pytest.mark.filterwarnings("ignore::wellnet.frames.WellNetNotice")
def test_the_python_examples_in_the_manual_run():
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL
    )
    names = {}
    exec("\n".join(blocks), names)
    assert len(names["result"].kept) == 70
