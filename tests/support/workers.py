"""Real worker processes that serve one test after another, as each takes seconds to start."""

import os
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from finfoam.solving.workers import open_pool
from finfoam.solving.workers.local import LocalPool
from finfoam.solving.workers.resources import affordable_workers


def surroundings():
    """What a process takes over from its parent when it starts."""
    variables = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
    return variables, Path.cwd(), list(sys.path)


class Loan:
    """A pool that remembers what it was given to do."""

    def __init__(self, pool):
        self.pool, self.futures = pool, []

    def submit(self, task, progress):
        self.futures.append(self.pool.submit(task, progress))
        return self.futures[-1]


class KeptPools:
    """Opens pools as finfoam does, but keeps a local one whose work is done for the next run."""

    def __init__(self):
        self.idle, self.usual = {}, surroundings()

    @contextmanager
    def open(self, *, workers, scheduler, tasks, **size):
        with open_pool(workers=workers, scheduler=scheduler, tasks=tasks, **size) as fresh:
            if not isinstance(fresh, LocalPool) or surroundings() != self.usual:
                yield fresh
                return
        count = min(tasks, workers or affordable_workers(**size))
        loan = Loan(self.idle.pop(count, None) or LocalPool(count))
        with ExitStack() as stack:
            stack.callback(loan.pool.close)
            yield loan
            if all(future.done() for future in loan.futures) and count not in self.idle:
                self.idle[count] = loan.pool
                stack.pop_all()


@pytest.fixture(scope="session", autouse=True)
def _kept_workers():
    pools = KeptPools()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("finfoam.solving.batch.open_pool", pools.open)
        yield
    for pool in pools.idle.values():
        pool.close()
