"""How hard to search."""

DEFAULT_SEED = 1
