"""The parameters that run each synthetic example, as the manual gives them."""

from .groundwater import EXAMPLES


def _layer(name):
    return str(EXAMPLES / f"{name}.geojson")


VALLEY = {
    "INPUT": _layer("valley_wells"),
    "ID_FIELD": "well_id",
    "AQUIFER": _layer("valley_aquifer"),
    "FIXED_HEADS": _layer("valley_heads"),
    "HEAD_FIELD": "head_m",
    "HEAD_END_FIELD": "end_m",
    "PUMPING": _layer("valley_pumping"),
    "RATE_FIELD": "rate_m3d",
    "CONDUCTIVITY": 12.7,
    "THICKNESS": 55,
    "STORATIVITY": 0.02,
}
SCHEDULE = {
    "INPUT": _layer("plume_wells"),
    "ID_FIELD": "well_id",
    "VARIABLE": "concentration",
    "SAMPLE_COUNT": 12,
    "DURATION_DAYS": 720,
    "AQUIFER": _layer("plume_aquifer"),
    "FIXED_HEADS": _layer("plume_heads"),
    "HEAD_FIELD": "head_m",
    "FIXED_CONCENTRATIONS": _layer("plume_source"),
    "CONCENTRATION_FIELD": "conc_mgl",
    "CONDUCTIVITY": 25,
    "THICKNESS": 12,
}
DENSITY_FREQUENCY = {
    **VALLEY,
    "EXISTING": "status = 'existing'",
    "BUDGET": 60000,
    "YEARS": 3,
    "DRILLING_COST": 5000,
    "VISIT_COST": 60,
    "ZONES": _layer("valley_zones"),
    "ZONE_FIELD": "name",
    "RELIABILITY_FIELD": "reliab_pct",
    "CORRELATION_LENGTH": 120,
}
GRID_SPACING = {"AREA": _layer("strip_area"), "FLOW_AZIMUTH": 60, "THICKNESS": 10, "WELL_COUNT": 24}
TRACER_TEST = {
    "AQUIFER": _layer("tracer_aquifer"),
    "FIXED_HEADS": _layer("tracer_heads"),
    "HEAD_FIELD": "head_m",
    "PUMPING": _layer("tracer_pumping"),
    "RATE_FIELD": "rate_m3d",
    "INJECTED_FIELD": "conc_mgl",
    "CONDUCTIVITY_FIELD": "k_m_day",
    "THICKNESS": 5,
    "LONGITUDINAL_DISPERSIVITY": 1.5,
    "TRANSVERSE_DISPERSIVITY": 0.4,
    "ZONE_FIELD": "zone",
    "DURATION_DAYS": 80,
    "BUDGET": 12000,
    "INSTALLATION_COST": 1000,
    "SAMPLE_COST": 50,
    "CRITERION": "a-optimal",
}
RUNS = {
    "schedule": SCHEDULE,
    "densityfrequency": DENSITY_FREQUENCY,
    "gridspacing": GRID_SPACING,
    "tracertest": TRACER_TEST,
}
