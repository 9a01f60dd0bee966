import threading
import time

import numba
import pytest

from postproc.cores import compiled, for_each


def test_work_within_work_is_all_done_once():
    done = []
    for_each(lambda k: for_each(lambda j: done.append((k, j)), range(5), 3), range(20), 4)
    assert sorted(done) == [(k, j) for k in range(20) for j in range(5)]


def test_items_are_worked_on_at_the_same_time():
    both = threading.Barrier(2, timeout=60)
    arrivals = []
    for_each(lambda _: arrivals.append(both.wait()), range(2), 2)
    assert sorted(arrivals) == [0, 1]


def test_the_first_items_error_is_raised_though_another_came_sooner():
    def fail(item):
        time.sleep(0.05 * (item == 0))
        raise ValueError(item)

    with pytest.raises(ValueError, match=r"^0$"):
        for_each(fail, range(9), 3)


@compiled
def doubled(value):
    return 2 * value


def test_a_third_partys_own_loop_can_call_a_compiled_one():
    assert numba.njit(lambda value: doubled(value) + 1)(3) == 7
    assert (doubled(0.25), doubled.py_func(4), doubled.__name__) == (0.5, 8, "doubled")
