import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellnet.core.errors import InputError
from wellnet.core.geostat.model import SHAPES, TRENDS, Model, Structure
from wellnet.core.geostat.model_text import parse_model

sizes = st.floats(1e-30, 1e30)
structures = st.builds(
    Structure, st.sampled_from(SHAPES), sizes, sizes, st.floats(-360, 360), st.floats(0.001, 1)
) | st.builds(Structure, st.just("matern"), sizes, sizes, smoothness=st.floats(0.1, 10))
transforms = st.sampled_from(
    [("none", None), ("log", None), ("normal-score", None), ("indicator", -1e22), ("indicator", 0)]
)


@given(sizes, st.lists(structures, max_size=3), st.sampled_from(TRENDS), transforms)
def test_text_gives_back_exactly_the_same_model(nugget, parts, trend, transform):
    model = Model(nugget, tuple(parts), trend, *transform)
    assert parse_model(model.text) == model


@pytest.mark.parametrize(
    "typed",
    [
        "  NUGGET( .5 )+Matérn (range = 1e+3 , sill = 2)\n+ transform(Normal Score)",
        "'transform(normal_score) + Mat(2, 1000, kappa=0.5) + Nug(sill=0.50) + trend(none)'",
    ],
)
def test_spelling_and_order_are_forgiven(typed):
    assert parse_model(typed).text == (
        "nugget(0.5) + matern(sill=2, range=1000, smoothness=0.5) + transform(normal-score)"
    )


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("cubic(1, 2)", "unknown term 'cubic'"),
        ("spherical(sill=1)", "lacks its range"),
        ("spherical(sill=1,5, range=20)", "decimals with a point"),
        ("spherical(sill=1, range=20 km)", "'20 km' for range"),
        ("spherical(sill=nan, range=2)", "'nan' for sill"),
        ("spherical(sill=1e999, range=2)", "sill of the spherical structure is inf"),
        ("spherical(1, -2)", "range of the spherical structure is -2"),
        ("spherical(1, 2, ratio=3)", "ratio of the spherical structure is 3"),
        ("spherical(1, 2, smoothness=3)", "unknown setting 'smoothness'"),
        ("spherical(1, 2, sill=3)", "sets sill twice"),
        ("nugget(1) spherical(1, 2)", "lacks a \\+"),
        ("nugget(1) +", "ends with a \\+"),
        ("nugget(1) + nugget(2)", "twice"),
        ("nugget(-1)", "nugget is -1"),
        ("trend(linear)", "no variance"),
        ("nugget(1) + trend(cubic)", "not a known trend"),
        ("nugget(1) + transform(indicator)", "no cut-off"),
        ("nugget(1) + transform(log, cutoff=2)", "not the indicator"),
        ("print(1) or 2", "unknown term"),
    ],
)
def test_bad_text_is_refused_with_its_fault(typed, named):
    with pytest.raises(InputError, match=named):
        parse_model(typed)


@given(st.lists(st.sampled_from([*"()+,= .-e10", "sph", "nugget", "trend", "sill", "range"])))
def test_any_text_gives_a_model_or_an_input_error(pieces):
    try:
        assert parse_model("".join(pieces)).sill > 0
    except InputError as error:
        assert error.remedy
