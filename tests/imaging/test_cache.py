from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from darkroom.imaging.cache import Cache
from darkroom.imaging.parallel import parallel_map


def test_it_drops_the_oldest_tiles_and_keeps_the_fits():
    cache = Cache(100_000)
    cache.fit("fit", lambda: np.zeros(20_000, np.uint8))
    for number in range(20):
        cache.put(number, np.zeros(20_000, np.uint8), is_fit=False)
        assert cache.used <= cache.limit
    assert [key for key in ["fit", *range(20)] if cache.get(key) is not None] == ["fit", 17, 18, 19]


def test_threads_that_want_one_fit_compute_it_once():
    cache, calls = Cache(10**6), []
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(lambda _: cache.fit("key", lambda: calls.append(sum(range(10**6)))), range(8))
        )
    assert len(calls) == 1


def test_parallel_work_may_nest_and_keeps_its_order():
    table = parallel_map(lambda row: parallel_map(lambda cell: row * cell, range(9)), range(9))
    assert table == np.outer(range(9), range(9)).tolist()


def test_a_failure_in_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda number: 1 / (number - 37), range(100))
