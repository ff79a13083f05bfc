"""A progress bar that shows only on a terminal, and only once a loop proves slow."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
PATIENCE = 0.25  # seconds


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    remaining, start, done = iter(items), monotonic(), 0
    for item in remaining:
        yield item
        done += 1
        if monotonic() - start > PATIENCE:
            break
    else:
        return
    if sys.stderr and sys.stderr.isatty():
        from tqdm import tqdm

        with tqdm(total=total, desc=label, initial=done, leave=False) as bar:
            for item in remaining:
                yield item
                bar.update()
    yield from remaining
