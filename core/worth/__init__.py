"""What wells are worth to the forecasts of a modeller's own model."""
