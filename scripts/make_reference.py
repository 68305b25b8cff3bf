"""Write docs/parameters.md from the algorithms: .venv/bin/python scripts/make_reference.py."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_KINDS = {
    "source": "layer",
    "sink": "layer",
    "string": "text",
    "boolean": "yes or no",
    "crs": "CRS",
    "rasterDestination": "raster",
    "fileDestination": "file",
}
_INTRODUCTION = """# Parameter reference

Generated from the algorithms by `scripts/make_reference.py`. Names in bold are required. Distances
are in metres and field times in minutes, whatever the layer's CRS."""


def reference() -> str:
    from qgis.core import QgsApplication

    provider = QgsApplication.processingRegistry().providerById("wellnet")
    algorithms = sorted(provider.algorithms(), key=lambda each: (each.group(), each.name()))
    index = [[f"[`{a.name()}`](#{a.name()})", a.displayName(), a.group()] for a in algorithms]
    blocks = [_INTRODUCTION, _table(["Algorithm", "Name", "Group"], index)]
    return "\n\n".join([*blocks, *map(_section, algorithms)]) + "\n"


def _section(algorithm: Any) -> str:
    parameters = algorithm.parameterDefinitions()
    groups: dict[str, list[list[str]]] = {"Input": [], "Advanced input": [], "Output": []}
    for parameter in parameters:
        is_advanced = parameter.flags() & parameter.Flag.FlagAdvanced
        group = "Advanced input" if is_advanced else "Input"
        groups["Output" if parameter.isDestination() else group].append(_row(parameter))
    destinations = {parameter.name() for parameter in parameters if parameter.isDestination()}
    results = [
        [f"`{result.name()}`", result.description()]
        for result in algorithm.outputDefinitions()
        if result.name() not in destinations
    ]
    blocks = [f"## {algorithm.name()}", *map(_escaped, algorithm.help_paragraphs())]
    blocks += [_table([name, "Type", "Meaning"], rows) for name, rows in groups.items() if rows]
    return "\n\n".join(blocks + [_table(["Result", "Meaning"], results)] * bool(results))


def _row(parameter: Any) -> list[str]:
    kind, default = _KINDS.get(parameter.type(), parameter.type()), parameter.defaultValue()
    if kind == "enum":
        kind = ", ".join(f"`{option}`" for option in parameter.options())
    has_default = isinstance(default, (str, int, float)) and default != ""
    if has_default:
        shown = ("no", "yes")[default] if isinstance(default, bool) else default
        kind += f"; default `{shown:g}`" if isinstance(shown, float) else f"; default `{shown}`"
    is_required = not has_default and not parameter.flags() & parameter.Flag.FlagOptional
    name = f"`{parameter.name()}`"
    meaning = f"*{parameter.description()}.* {parameter.help()}"
    return [f"**{name}**" if is_required else name, kind, meaning]


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(_escaped, line))} |" for line in lines)


def _escaped(text: str) -> str:
    return text.replace("|", r"\|").replace("<", r"\<")


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT / "tests"))
    from support.real_qgis import start_qgis

    start_qgis()
    (ROOT / "docs" / "parameters.md").write_text(reference(), encoding="utf-8")
