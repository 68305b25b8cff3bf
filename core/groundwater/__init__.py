"""Designing a network from the physics of flow and transport, in metres and days."""
