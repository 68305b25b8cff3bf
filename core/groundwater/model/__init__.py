"""One confined aquifer on a square grid: its set-up from layers, flow and transport."""
