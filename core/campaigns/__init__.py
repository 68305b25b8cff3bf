"""One network for many campaigns, each of which had its own wells."""
