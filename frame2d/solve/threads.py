"""One BLAS thread while solving.

NumPy and SciPy each bring their own pool of threads, which spin against one another between our many short
calls. That can double the time, and the blocks are too small to gain from threads.
"""

from functools import cache
from threading import Lock
from typing import Any


class _OneThread:
    """The limit is for the whole process, so the last of several Python threads to leave lifts it."""

    def __init__(self) -> None:
        self._lock, self._users = Lock(), 0
        self._limited: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limited = [(pool, count) for pool in _pools() if (count := pool.num_threads or 1) > 1]
                for pool, _ in self._limited:
                    pool.set_num_threads(1)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                for pool, count in self._limited:
                    pool.set_num_threads(count)


@cache
def _pools() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


one_blas_thread = _OneThread()
