"""The functions of `wellnet.frames`, one module for each. Import them from there."""
