"""From named columns of cells to wells and their readings."""
