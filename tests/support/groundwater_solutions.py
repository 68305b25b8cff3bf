"""The model beside closed forms. Each function returns the worst error as a share of the peak."""

from dataclasses import replace

import numpy as np
from scipy.special import erfc, erfcx, exp1
from shapely.geometry import LineString

from wellnet.core.groundwater.model.flow import FlowModel
from wellnet.core.groundwater.model.stepping import Stepper
from wellnet.core.groundwater.model.transport import plan_clock, simulate_plume
from wellnet.core.progress import Progress

from .groundwater import built, pumping, shapes, strip


def worst_share(modelled, exact):
    return np.abs(modelled - exact).max() / exact.max()


def theis_error(cell_size):
    """Drawdown 100 to 400 m from a well, before it reaches the boundaries."""
    side, rate, transmissivity, storativity, days = 2400 + cell_size, 500, 100, 0.001, 0.4
    well = pumping((side / 2, side / 2, rate, 0))
    aquifer = built(strip(side, side, cell_size, (0, 0), storativity=storativity, **well))
    flow, steps = FlowModel(aquifer), round(160 * (20 / cell_size) ** 2)
    stepper, heads = Stepper(flow.balance, days / steps), flow.steady_heads(with_wells=False)
    for _ in range(steps):
        heads = stepper.advance(heads, flow.supply)
    radius = np.linalg.norm(aquifer.mesh.centres - side / 2, axis=1)
    near = (radius >= 100) & (radius <= 400)
    well_function = exp1(radius[near] ** 2 * storativity / (4 * transmissivity * days))
    return worst_share(-heads[near], rate / (4 * np.pi * transmissivity) * well_function)


def column(cell_size, **given):
    """One row of cells, 200 m between the end centres, with water moving at 0.4 m/day."""
    return strip(200 + cell_size, cell_size, cell_size, (12, 10), porosity=0.25, **given)


def ogata_banks_error(cell_size):
    inlet = shapes([LineString([(0, 0), (0, cell_size)])], c=[1.0])
    layers = column(cell_size, longitudinal_dispersivity=4.0, retardation=2.0)
    aquifer = built(replace(layers, fixed_concentrations=inlet, concentration_field="c"))
    days, velocity, dispersion = 300, 0.4 / 2, 4 * 0.4 / 2
    clock = plan_clock(aquifer, days, 10)
    modelled = simulate_plume(aquifer, clock, Progress()).concentrations[-1]
    x = aquifer.mesh.centres[:, 0] - cell_size / 2
    behind, ahead = (
        (x + sign * velocity * days) / np.sqrt(4 * dispersion * days) for sign in (-1, 1)
    )
    return worst_share(modelled, (erfc(behind) + np.exp(-(behind**2)) * erfcx(ahead)) / 2)


def gaussian_pulse_error(cell_size, degrees):
    """A pulse in uniform flow at an angle to the grid, followed from day 20 to day 80."""
    velocity, longitudinal, transverse = 0.5, 4.0, 0.8
    aquifer = built(
        strip(
            160, 160, cell_size, porosity=0.25,
            longitudinal_dispersivity=longitudinal, transverse_dispersivity=transverse,
        )
    )  # fmt: skip
    angle, xy = np.radians(degrees), aquifer.mesh.centres
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    along, across = axes @ (xy - 55).T
    on_edge = (np.abs(xy - 80) > 80 - cell_size).any(axis=1)
    aquifer = replace(aquifer, fixed_head=np.where(on_edge, -along * velocity * 0.25 / 10, np.nan))

    def exact(day):
        moved = velocity * day
        return (
            np.exp(-((along - moved) ** 2 / longitudinal + across**2 / transverse) / 4 / moved)
            / day
        )

    plume = simulate_plume(aquifer, plan_clock(aquifer, 60, 6), Progress(), initial=exact(20))
    return worst_share(plume.concentrations[-1], exact(80))
