"""From a file, however it was saved, to named columns of cells."""
