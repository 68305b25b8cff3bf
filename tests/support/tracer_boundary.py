"""Two lines of wells drive tracer out through the fixed heads of a small synthetic aquifer."""

from dataclasses import replace

import numpy as np
from shapely.geometry import LineString, box

from wellnet.core.groundwater.model.transport import plan_clock
from wellnet.core.groundwater.tracer.sensitivity import Unknown, parse_estimates, sensitivities
from wellnet.core.groundwater.tracer.settings import TracerTestSettings
from wellnet.core.progress import Progress

from .groundwater import built, pumping, shapes, strip


def layers(rate=45):
    rows = 3.25 + 0.5 * np.arange(8)
    lines = pumping(*((3.25, y, -rate, 100.0) for y in rows), *((11.75, y, rate, 0) for y in rows))
    dispersion = {"longitudinal_dispersivity": 0.5, "transverse_dispersivity": 0.5}
    return strip(15, 10, 0.5, (7.25, 0), conductivity=3.0, storativity=1.0, **dispersion, **lines)


SETTINGS = TracerTestSettings(
    None, layers(), 1800, 10, 100, 10, "information", 2, parse_estimates("conductivity_x"), draws=0
)


def information_on_finer_cells(result):
    """What the chosen samplers gather on cells a third the size."""
    # The fixed heads stay on the same lines, which run through the centres of the outer cells.
    edges = shapes([LineString([(x, 0), (x, 10)]) for x in (0.25, 14.75)], head=[7.25, 0])
    outline = shapes([box(1 / 6, 0, 15 - 1 / 6, 10)])
    fine = built(replace(layers(), cell_size=1 / 6, aquifer=outline, fixed_heads=edges))
    unknown = Unknown("conductivity_x", "", np.ones(fine.mesh.size, dtype=bool))
    clock = replace(plan_clock(fine, 10, 20, 2, wells_start=True), substeps=30)
    slopes = sensitivities(fine, [unknown], clock, Progress())
    at_samplers = slopes[:, fine.mesh.nearest(result.sites.xy[result.chosen])]
    return (at_samplers**2).sum() / result.experiment.measurement_sd**2
