"""Names that say what an array holds."""

from collections.abc import Mapping

import numpy as np

Floats = np.ndarray
Ints = np.ndarray
Mask = np.ndarray

# Output fields by name. The dtype sets the field's type (float, integer, datetime64, else text);
# NaN, NaT, None and masked cells become NULL.
Columns = Mapping[str, np.ndarray]
