"""A sampling programme: which wells, how often, in which rounds, and at what cost a year."""
