"""Coordinates, shapes, grids and the places where accuracy is judged."""
