from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.records import regional_record, yearly
from wellnet.core.criteria.dissimilarity import Dissimilarity
from wellnet.core.errors import InputError
from wellnet.core.progress import Progress
from wellnet.core.series.dissimilarity import pair_dissimilarities
from wellnet.core.series.periods import Series


def test_pairs_match_a_plain_loop_across_missing_periods():
    _, values = regional_record(wells=6, periods=30)
    numbers = np.delete(np.arange(33), [4, 5, 20])
    pairs = pair_dissimilarities(Series(values, "year", numbers), 2, Progress())
    records = [{at: v for at, v in zip(numbers, row) if v == v} for row in values]
    for i, j in combinations(range(6), 2):
        means = []
        for shift in range(-2, 3):
            shared = [
                (v, records[j][at + shift])
                for at, v in records[i].items()
                if at + shift in records[j]
            ]
            centred = shared - np.mean(shared, axis=0)
            means.append(np.abs(centred[:, 0] - centred[:, 1]).mean())
        assert pairs[i, j] == pairs[j, i] == pytest.approx(min(means))


def test_a_delayed_copy_is_alike_only_within_the_shift():
    wave = np.random.default_rng(0).normal(size=22)
    series = yearly([wave[2:], wave[:-2] + 100])
    assert pair_dissimilarities(series, 2, Progress())[0, 1] == pytest.approx(0, abs=1e-12)
    assert pair_dissimilarities(series, 1, Progress())[0, 1] > 0.5


def test_records_that_barely_overlap_do_not_look_alike():
    values = np.random.default_rng(0).normal(size=(3, 20))
    values[0, 11:] = values[1, :10] = np.nan
    pairs = pair_dissimilarities(yearly(values), 0, Progress())
    assert pairs[0, 1] == pytest.approx((pairs[0, 2] + pairs[1, 2]) / 2)
    with pytest.raises(InputError, match="No two wells share"):
        pair_dissimilarities(yearly(values[:2]), 0, Progress())


@given(st.lists(st.integers(0, 7), max_size=8))
def test_moves_match_the_slow_evaluation(toggles):
    pairs = np.triu(np.random.default_rng(0).random((8, 8)), 1)
    criterion, kept = Dissimilarity(pairs + pairs.T), np.arange(8) < 4
    moves = criterion.track(kept, Progress())
    for well in toggles:
        (moves.remove if kept[well] else moves.add)(well)
        kept[well] ^= True

    def after(*wells):
        return criterion.evaluate(kept ^ np.isin(range(8), wells), Progress())

    assert moves.value == pytest.approx(after())
    singles = moves.value + np.where(kept, moves.removals(), moves.additions())
    assert singles == pytest.approx([after(well) for well in range(8)])
    for leaving, row in zip(np.flatnonzero(kept), moves.swaps(np.flatnonzero(kept))):
        expected = [after(leaving, well) for well in np.flatnonzero(~kept)]
        assert moves.value + row[~kept] == pytest.approx(expected)
