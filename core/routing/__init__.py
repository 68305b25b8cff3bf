"""Travel times, the shortest round, and what a field round costs."""
