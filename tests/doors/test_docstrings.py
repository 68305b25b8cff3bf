"""Every public name explains itself, with an example that runs."""

import doctest
import inspect
import pydoc
import re

import pytest

from wellnet import frames

pytestmark = pytest.mark.filterwarnings("ignore::wellnet.frames.WellNetNotice")

FUNCTIONS = [name for name in frames.__all__ if name.islower()]
WITHOUT_EXAMPLE = ("Result", "ExampleSite", "Cancelled", "WellNetNotice")
CLASSES = [n for n in frames.__all__ if not n.islower() and not n.endswith(WITHOUT_EXAMPLE)]


def sections(member):
    _, *parts = re.split(r"(?m)^(\w+)\n-{4,}\n", inspect.getdoc(member))
    return dict(zip(parts[::2], parts[1::2]))


def check_example(member, names):
    """doctest would pass over the functions, whose module is not the one that defines them."""
    example = doctest.DocTestParser().get_doctest(
        sections(member)["Examples"], names, member.__name__, None, 0
    )
    assert any(step.want for step in example.examples)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


def check_function(function):
    found, signature = sections(function), inspect.signature(function)
    listed = re.findall(r"(?m)^(\w+) : .+\n    \S", found.get("Parameters", ""))
    assert listed == list(signature.parameters)
    assert found["Returns"].startswith(f"{signature.return_annotation}\n    ")
    check_example(function, {})


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_its_parameters_its_result_and_an_example_that_holds(name):
    check_function(getattr(frames, name))


@pytest.mark.usefixtures("qgis")
def test_restore_run_does_too():
    from wellnet.repeat import restore_run

    check_function(restore_run)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_an_example_that_holds(name):
    member = getattr(frames, name)
    check_example(member, dict(vars(inspect.getmodule(member))))


def test_help_opens_with_plain_names_and_gives_each_rule():
    text = pydoc.render_doc(frames.reduce, renderer=pydoc.plaintext)
    # From Python 3.13, a long signature has a line for each parameter.
    unwrapped = " ".join(text.split()).replace("( ", "(")
    assert "reduce(wells, value_field=None, keep_count=None, *, cut_percent=None" in unwrapped
    assert "keep_count : int, no less than 1, optional" in text
    assert "effort : {'quick', 'standard', 'thorough'}, default 'standard'" in text


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_does_not_speak_of_dialogs(name):
    assert not re.findall(r"\b(?:dialog|[Tt]ick|[Cc]lick|Advanced)", getattr(frames, name).__doc__)
