"""Keep BLAS on one thread, since on a busy machine each shared call waits for another core."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)  # Finding the libraries takes longer than a small test.


@contextmanager
def one_thread() -> Iterator[None]:
    """Also a decorator, as `@one_thread()`."""
    with _controller().limit(limits=1, user_api="blas"):
        yield
