"""Write the graphical-modeler models to resources/models.

Run it with the oldest QGIS that the plugin supports: newer ones can read its files.
"""

from __future__ import annotations

import os
import sys
from pathlib import Path

# Qt would otherwise write the XML attributes in a new order each time.
os.environ["QT_HASH_SEED"] = "0"
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterString,
    QgsXmlUtils,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QPointF, QSizeF
from qgis.PyQt.QtXml import QDomDocument

from support import ROOT
from support.real_qgis import start_qgis

INPUT_X, STEP_X, TOP = 120, 430, 50
INPUT_PITCH, STEP_PITCH, OUTPUT_PITCH = 70, 170, 42
STAGGER, OUTPUT_X = 130, 980
BOX = QSizeF(200, 34)
OPTIONAL = QgsProcessingParameterDefinition.Flag.FlagOptional
# What `reduce` alone can do without, but a chain cannot: a label and help for each.
NEEDED = {
    "VALUE_FIELD": ("Measured value", "The level or concentration at each well."),
    "KEEP_COUNT": ("Wells to keep", "'Size curve' helps to choose the number."),
    "ID_FIELD": ("Well name", "Links the kept wells to the travel times, so each must be unique."),
}


class Chain:
    """Inputs stand in a column on the left, steps descend in the middle, outputs on the right."""

    def __init__(self, name: str, explanation: str) -> None:
        self.model = QgsProcessingModelAlgorithm(name, "WellNet")
        self.help = {"ALG_DESC": " ".join(explanation.split())}

    def ask(self, algorithm: str, *names: str, required: tuple[str, ...] = ()) -> None:
        """Make model inputs of an algorithm's parameters, with their labels and help."""
        for name in names:
            definition = _algorithm(algorithm).parameterDefinition(name).clone()
            if name in required:
                definition.setFlags(definition.flags() & ~OPTIONAL)
                definition.setDescription(NEEDED[name][0])
                definition.setHelp(NEEDED[name][1])
            self._add_input(definition)

    def ask_name(self, algorithm: str, name: str) -> None:
        """Ask for a field by its name, as optional text."""
        field = _algorithm(algorithm).parameterDefinition(name)
        definition = QgsProcessingParameterString(name, field.description(), optional=True)
        definition.setHelp(f"The name of a field of the wells. {field.help()}")
        self._add_input(definition)

    def step(
        self, algorithm: str, asked: str, linked: dict[str, str], outputs: dict[str, str]
    ) -> None:
        """`asked` lists model inputs; `linked` gives earlier results, as "step.OUTPUT"."""
        place = len(self.model.childAlgorithms())
        y = TOP + 30 + STEP_PITCH * place
        step = QgsProcessingModelChildAlgorithm(f"wellnet:{algorithm}")
        step.setChildId(algorithm)
        step.setDescription(_algorithm(algorithm).displayName())
        step.setSize(BOX)
        step.setPosition(QPointF(STEP_X + STAGGER * place, y))
        # The modeler calls a step invalid unless its defaults are written out.
        for definition in step.algorithm().parameterDefinitions():
            if definition.defaultValue() is not None:
                default = Source.fromStaticValue(definition.defaultValue())
                step.addParameterSources(definition.name(), [default])
        for name in asked.split():
            step.addParameterSources(name, [Source.fromModelParameter(name)])
        for name, result in linked.items():
            step.addParameterSources(name, [Source.fromChildOutput(*result.split("."))])
        boxes = {}
        for row, (name, label) in enumerate(outputs.items()):
            boxes[label] = QgsProcessingModelOutput(label, label)
            boxes[label].setChildId(algorithm)
            boxes[label].setChildOutputName(name)
            boxes[label].setSize(BOX)
            boxes[label].setPosition(QPointF(OUTPUT_X, y + OUTPUT_PITCH * (row + 1)))
        step.setModelOutputs(boxes)
        self.model.addChildAlgorithm(step)

    def write(self, path: Path) -> None:
        self.model.setHelpContent(self.help)
        self.model.updateDestinationParameters()
        is_valid, faults = self.model.validate()
        if not is_valid:
            raise SystemExit(f"{path.name}: {faults}")
        definition = self.model.toVariant()
        # Without this key, every version names the outputs "step:Label".
        definition.pop("internal_version", None)
        document = QDomDocument("model")
        document.appendChild(QgsXmlUtils.writeVariant(definition, document))
        path.write_text(document.toString(), encoding="utf-8")

    def _add_input(self, definition: QgsProcessingParameterDefinition) -> None:
        name = definition.name()
        box = QgsProcessingModelParameter(name)
        box.setSize(BOX)
        box.setPosition(QPointF(INPUT_X, TOP + INPUT_PITCH * len(self._inputs())))
        self.help[name] = definition.help()
        self.model.addModelParameter(definition, box)
        self.model.setParameterOrder([*(n for n in self._inputs() if n != name), name])

    def _inputs(self) -> list[str]:
        return [box.parameterName() for box in self.model.orderedParameters()]


def _algorithm(name: str) -> QgsProcessingModelAlgorithm:
    return QgsApplication.processingRegistry().algorithmById(f"wellnet:{name}")


def import_review() -> Chain:
    chain = Chain(
        "Import, review",
        """Reads a laboratory's file, and says which wells to sample and how often. Run it again
        on each new file.""",
    )
    importing = "INPUT CRS WELL_FILE"
    reviewing = "ANALYTES STANDARD CUT_PERCENT WELL_COST EFFORT"
    chain.ask("import", *importing.split())
    chain.ask("review", *reviewing.split())
    # A field of a layer that does not exist yet cannot be chosen from a list.
    chain.ask_name("review", "GROUP_FIELD")
    chain.step("import", importing, {}, {"OUTPUT": "Wells", "MEASUREMENTS": "Measurements"})
    chain.step(
        "review",
        f"{reviewing} GROUP_FIELD",
        {"INPUT": "import.OUTPUT", "MEASUREMENTS": "import.MEASUREMENTS"},
        {"OUTPUT": "Programme", "REPORT": "Report", "CREW_SHEET": "Crew sheet"},
    )
    return chain


def fit_reduce_compare() -> Chain:
    chain = Chain(
        "Fit, reduce, compare",
        """Fits a variogram, chooses the wells to keep with it, and maps what the reduced network
        loses against the full one.""",
    )
    shared = "VALUE_FIELD ID_FIELD"
    chain.ask("compare", "INPUT", *shared.split())
    chain.ask("reduce", "KEEP_COUNT", "AREA", "EFFORT", required=("KEEP_COUNT",))
    variogram = {"VARIOGRAM": "fitvariogram.VARIOGRAM"}
    chain.step("fitvariogram", f"INPUT {shared}", {}, {"REPORT": "Variogram report"})
    chain.step(
        "reduce",
        f"INPUT {shared} KEEP_COUNT EFFORT AREA",
        variogram,
        {"OUTPUT": "Ranked wells", "REPORT": "Reduction report"},
    )
    chain.step(
        "compare",
        f"{shared} AREA",
        {"INPUT": "reduce.OUTPUT", **variogram},
        {"DIFFERENCE": "Difference", "ADDED_ERROR": "Added error", "REPORT": "Comparison report"},
    )
    return chain


def travel_reduce_route() -> Chain:
    chain = Chain(
        "Travel times, reduce, route",
        """Finds the travel times between all wells, chooses the wells to keep with travel counting
        as much as accuracy, and plans the shortest round through the kept ones.""",
    )
    needed = ("ID_FIELD", "VALUE_FIELD", "KEEP_COUNT")
    chain.ask("reduce", "INPUT", *needed, required=needed)
    chain.ask("traveltimes", "ROADS", "BASE")
    chain.ask("reduce", "AREA", "EFFORT")
    times = {"TRAVEL_TIMES": "traveltimes.OUTPUT"}
    chain.step("traveltimes", "INPUT ID_FIELD ROADS BASE", {}, {})
    chain.step(
        "reduce",
        "INPUT ID_FIELD BASE VALUE_FIELD KEEP_COUNT EFFORT AREA",
        times,
        {"OUTPUT": "Ranked wells", "REPORT": "Reduction report"},
    )
    chain.step(
        "route",
        "ID_FIELD ROADS BASE EFFORT",
        {"INPUT": "reduce.KEPT", **times},
        {"OUTPUT": "Stops", "ROUTE": "Route", "REPORT": "Route report"},
    )
    return chain


def main(folder: Path) -> None:
    start_qgis()
    folder.mkdir(exist_ok=True)
    for build in (import_review, fit_reduce_compare, travel_reduce_route):
        build().write(folder / f"{build.__name__}.model3")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "resources" / "models")
