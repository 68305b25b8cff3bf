"""Ways to score a subset of wells; `base` defines what the search expects of one."""
