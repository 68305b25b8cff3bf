"""Changing a finished result by hand, while the other wells are chosen again."""
