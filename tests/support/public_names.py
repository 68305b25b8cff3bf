"""Every name that scripts and saved models can rely on, as one line of text each."""

import dataclasses
import inspect
import tempfile

from wellnet import frames

from . import ROOT
from .example_runs import RUNS
from .real_qgis import run, start_qgis

PINNED = ROOT / "tests" / "release" / "public_names.txt"
# Each algorithm's function in Python, by the algorithm's id.
FUNCTIONS = {
    name.removesuffix("_table").replace("_", ""): getattr(frames, name)
    for name in frames.__all__
    if name.islower() and name != "load_example"
}
_SUFFIXES = {"sink": "gpkg", "rasterDestination": "tif"}


def algorithms():
    provider = start_qgis()[0].processingRegistry().providerById("wellnet")
    return {algorithm.name(): algorithm for algorithm in provider.algorithms()}


def parameter_names():
    for name, algorithm in algorithms().items():
        yield f"algorithm {name}"
        yield from (f"result {name} {result.name()}" for result in algorithm.outputDefinitions())
        for parameter in algorithm.parameterDefinitions():
            own = f"{name} {parameter.name()}"
            yield f"parameter {own} {parameter.type()}"
            has_default = isinstance(parameter.defaultValue(), (str, int, float))
            if has_default or parameter.flags() & parameter.Flag.FlagOptional:
                yield f"optional {own}"
            if parameter.type() == "enum":
                yield from (f"choice {own} {option}" for option in parameter.options())


def field_names():
    """Run the examples with every output, and list the fields not copied from an input."""
    from qgis.core import QgsVectorLayer

    for name, parameters in RUNS:
        definitions = algorithms()[name].parameterDefinitions()
        inputs = [parameters.get(each.name()) for each in definitions if each.type() == "source"]
        given = [set(QgsVectorLayer(path).fields().names()) for path in inputs if path]
        with tempfile.TemporaryDirectory() as folder:
            outputs = {
                each.name(): f"{folder}/{each.name()}.{_suffix(each)}"
                for each in definitions
                if each.isDestination() and each.name() != "REPORT"
            }
            results = run(name, **parameters, **outputs)
            for output, path in outputs.items():
                if results.get(output) and path.endswith(".gpkg"):
                    fields = set(QgsVectorLayer(path).fields().names()) - {"fid"}
                    copied = (names for names in given if len(names) > 1 and names <= fields)
                    own = fields.difference(*copied)
                    yield from (f"field {name} {output} {field}" for field in own)


def python_names():
    start_qgis()
    from wellnet import repeat

    for module in (frames, repeat):
        for name in module.__all__:
            member, own = getattr(module, name), f"{module.__name__}.{name}"
            yield f"python {own}"
            if dataclasses.is_dataclass(member):
                yield from (
                    f"attribute {own} {field.name}"
                    for field in dataclasses.fields(member)
                    if field.name[0] != "_"
                )
            is_exception = isinstance(member, type) and issubclass(member, Exception)
            if not is_exception and not name.endswith("Result"):
                yield from _argument_names(own, inspect.signature(member))


def _argument_names(function, signature):
    for position, argument in enumerate(signature.parameters.values()):
        own = f"{function} {argument.name}"
        yield f"argument {own}"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"position {own} {position}"
        if argument.default is not argument.empty:
            yield f"optional {own}"


def _suffix(destination):
    return _SUFFIXES.get(destination.type()) or destination.defaultFileExtension()
