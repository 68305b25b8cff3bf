"""Colours that colour-blind readers can tell apart: Okabe and Ito's set, and even ramps."""

BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
YELLOW = "#f0e442"
BLACK = "#222222"
GREY = "#999999"
WHITE = "#ffffff"

KEPT = BLUE
DROPPED = VERMILION
NEW = GREEN
CATEGORIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, YELLOW, BLACK)

VALUE_RAMP = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
# Pale enough for marks and a red outline to show on it.
CONCENTRATION_RAMP = ("#ffffe5", "#d9f0b3", "#8fd3bb", "#4db6cb", "#3c86c0")
UNCERTAINTY_RAMP = ("#ffffe5", "#fee391", "#fe9929", "#cc4c02", "#662506")
DIFFERENCE_RAMP = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
