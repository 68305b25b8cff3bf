"""The functions of `wellnet.frames`, by subject. Import them from there."""
