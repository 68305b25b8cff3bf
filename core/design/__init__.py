"""Posing the choice of wells as a search, and explaining its outcome."""
