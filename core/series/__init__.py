"""Records over time: readings, periods, hydrographs, trends and standards."""
