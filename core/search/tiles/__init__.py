"""The search for large networks: the same criteria and moves, on a few hundred wells at a time."""
