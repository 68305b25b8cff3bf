"""Making a job's Python function: its keywords and their documentation come from its settings."""

from __future__ import annotations

import difflib
import functools
import inspect
import textwrap
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, TypeVar

from ..core.blas_threads import one_blas_thread
from ..core.files import check_writable
from ..core.parameters import Kind, Parameter, Settings, parameters_of
from ..core.tile_runs import tiles_on
from .bundles import bundles_for, unbundled
from .call import Call
from .result import Result

Returned = TypeVar("Returned", bound=Result)

_TYPES = {
    Kind.NUMBER: "float",
    Kind.WHOLE_NUMBER: "int",
    Kind.FLAG: "bool",
    Kind.CHOICE: "str",
    Kind.TEXT: "Text",
    Kind.FIELD: "str",
    Kind.FIELDS: "str | Sequence[str]",
    Kind.FILE: "str | PathLike[str]",
    Kind.CRS: "str | int | CRS",
    Kind.WELLS: "GeoDataFrame",
    Kind.WELL_TABLE: "DataFrame",
    Kind.SHAPES: "GeoDataFrame",
    Kind.TABLE: "DataFrame",
    Kind.POINT: "Sequence[float] | Point",
    Kind.SELECTION: "ArrayLike",
    Kind.RASTER: "Raster",
}
_HINTS = {
    Kind.POINT: "Give (x, y) or a Point, in the CRS of the main frame.",
    Kind.SELECTION: 'Give one value for each row, such as wells["role"] == "compliance".',
    Kind.RASTER: "It is in the CRS of the main frame.",
}
_PYTHON_ONLY = {
    "report": ("str | PathLike[str]", "Where to write the HTML report, as `write_report` does."),
    "executor": ("Executor", "Runs independent parts side by side, with the same result."),
    "progress": ("Progress", "Receives progress and notices instead of warnings, and can cancel."),
}
_NOTES = """Raises
------
InputError
    If the input cannot be used. The message gives the cause and the remedy.

Notes
-----
Distances are in metres, whatever the CRS. A field is a column, and None leaves a
parameter empty. A `Text` is a str, or a number, date, list or dict that stands for one:
[25, 50] for "25; 50", and {"nitrate": 50} for "nitrate=50".

"""
_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_NO_DEFAULT = inspect.Parameter.empty


def job_function(
    algorithm: str,
    settings: type[Settings],
    positional: Sequence[str],
    *,
    has_report: bool = True,
    takes_executor: bool = False,
    ignored: Collection[str] = (),
) -> Callable[[Callable[..., Returned]], Callable[..., Returned]]:
    """Turn `function(call)` into one that takes the job's parameters, `positional` ones first.

    The function's own keywords are passed on. Its docstring has a line "{parameters}" where
    theirs belong. `ignored` keywords were released, and are accepted without effect.
    """
    parameters = parameters_of(settings)
    documented = {name: _documented(parameter) for name, parameter in parameters.items()}
    for name, bundle in bundles_for(parameters).items():
        documented[name] = (bundle.__name__, (bundle.__doc__ or "").partition("\n")[0])
    offered = {"report": has_report, "executor": takes_executor, "progress": True}
    documented |= {name: entry for name, entry in _PYTHON_ONLY.items() if offered[name]}
    names = list(dict.fromkeys([*positional, *documented]))
    declared = [_argument(name, parameters.get(name), name in positional) for name in names]
    main = next(parameter.name for parameter in parameters.values() if parameter.is_main_input)

    def decorate(function: Callable[..., Returned]) -> Callable[..., Returned]:
        original = inspect.signature(function)
        own = [each.replace(annotation=each.empty) for each in original.parameters.values()][1:]
        signature = original.replace(parameters=[*declared, *own])

        @functools.wraps(function, assigned=("__name__", "__qualname__"))
        def public(*values: Any, **keywords: Any) -> Returned:
            if "input" in keywords and main not in keywords:
                keywords[main] = keywords.pop("input")
            keywords = {name: value for name, value in keywords.items() if name not in ignored}
            given = _bound(function.__name__, signature, values, keywords)
            passed = {each.name: given.pop(each.name) for each in own if each.name in given}
            with one_blas_thread():
                call = Call(algorithm, settings, unbundled(given, parameters))
                if "report" in call.arguments:
                    check_writable(Path(given["report"]))
                with tiles_on(call.executor):
                    result = function(call, **passed)
                    if "report" in call.arguments:
                        result._account.write_report(Path(given["report"]), call.progress.quiet())
            return result

        entries = "\n".join(_entry(each, *documented[each.name]) for each in declared)
        text = inspect.cleandoc(function.__doc__ or "").replace("{parameters}", entries)
        public.__doc__ = text.replace("Examples\n", f"{_NOTES}Examples\n")
        public.__signature__ = signature  # type: ignore[attr-defined]
        public.__module__ = __package__
        return public

    return decorate


def _bound(
    name: str, signature: inspect.Signature, values: Sequence[Any], keywords: dict[str, Any]
) -> dict[str, Any]:
    for unknown in sorted(keywords.keys() - signature.parameters.keys()):
        alike = difflib.get_close_matches(unknown.lower(), signature.parameters, n=1)
        hint = f" Did you mean '{alike[0]}'?" if alike else ""
        raise TypeError(f"{name}() got an unexpected keyword argument '{unknown}'.{hint}")
    try:
        return dict(signature.bind(*values, **keywords).arguments)
    except TypeError as error:
        raise TypeError(f"{name}(): {error}") from None


def _documented(parameter: Parameter) -> tuple[str, str]:
    """The type and the meaning. A label that only repeats the name is left out."""
    is_name = parameter.label.lower() == parameter.name.replace("_", " ")
    meaning = [] if is_name else [f"{parameter.label}."]
    meaning += [parameter.help, _HINTS.get(parameter.kind, "")]
    kind = _TYPES[parameter.kind] + (" | Measurements" if parameter.name == "measurements" else "")
    if parameter.choices:
        kind = f"{{{', '.join(map(repr, parameter.choices))}}}"
    return f"{kind}, {parameter.bounds}".rstrip(", "), " ".join(meaning)


def _argument(name: str, parameter: Parameter | None, is_positional: bool) -> inspect.Parameter:
    """It has no annotation, which would bury the names in `help`. Editors read the stub."""
    default = parameter and (_NO_DEFAULT if parameter.required else parameter.default)
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if is_positional else _KEYWORD
    return inspect.Parameter(name, kind, default=default)


def _entry(argument: inspect.Parameter, kind: str, meaning: str) -> str:
    if argument.default is not _NO_DEFAULT:
        kind += ", optional" if argument.default is None else f", default {argument.default!r}"
    lines = textwrap.fill(meaning, 84, break_on_hyphens=False)
    return f"{argument.name} : {kind}\n{textwrap.indent(lines, '    ')}"
