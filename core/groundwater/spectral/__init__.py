"""The error of a mean concentration taken from a regular grid, by its spectrum."""
