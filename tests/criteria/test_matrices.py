import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellnet.core import matrices
from wellnet.core.progress import Progress

layouts = st.sampled_from(
    [np.ascontiguousarray, np.asfortranarray, lambda m: np.repeat(m, 2, 1)[:, ::2]]
)


@given(shape=st.tuples(st.integers(0, 150), *[st.integers(0, 5)] * 2), one=layouts, other=layouts)
def test_products_equal_numpy_in_any_layout_and_in_slices(shape, one, other):
    rng = np.random.default_rng(0)
    left, right = one(rng.normal(size=shape[:2])), other(rng.normal(size=shape[1:]))
    total = np.ones((shape[0], shape[2]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matrices, "STEP_WORK", 1)
        matrices.add_product(total, left, right, -2.0, Progress())
    np.testing.assert_allclose(total, 1 - 2 * left @ right, atol=1e-12)
    np.testing.assert_allclose(matrices.product(left, right), left @ right, atol=1e-12)
