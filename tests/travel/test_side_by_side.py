from functools import partial

import numpy as np
import pytest

from commutepool.model.community import Place
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate
from commutepool.travel.side_by_side import side_by_side
from commutepool.travel.source import from_table


def test_a_process_that_fails_leaves_its_blocks_and_its_error_to_this_one():
    places = [Place("home", "a", 42, -83), Place("home", "b", 42.1, -83), Place("site", "Work", None, None)]
    good, bad = (np.array([0]), np.array([1])), (np.array([0]), np.array([2]))
    answers = side_by_side(partial(from_table, Estimate().table, places), [good, bad, good], workers=1)
    assert next(answers)[1].tolist() == [14_455]
    with pytest.raises(InputError, match="'Work' has no coordinates"):
        next(answers)
