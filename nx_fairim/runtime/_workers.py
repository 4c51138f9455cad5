"""Who does the sampling of one public call: this process's threads, or a Dask cluster."""

import math
import threading
from collections.abc import Sequence
from typing import Any, Protocol

from nx_fairim.graph._convert import is_instance
from nx_fairim.runtime._progress import Progress
from nx_fairim.runtime._threads import Threads

# Node visits per job, at least and at most. Less is done before a thread wakes or a message arrives.
_THREAD_JOB = 2**16, 2**19
_CLUSTER_JOB = 2**19, 2**22


class DaskClient(Protocol):
    """A ``dask.distributed.Client``, named without importing Dask."""

    def nthreads(self) -> Any: ...


class Workers:
    """Runs jobs on a *shared* object, which has a method ``run(job, proceed)``. A job has a `size` in samples."""

    def __init__(self, n_jobs: int, executor: DaskClient | None, progress: bool | None) -> None:
        self.threads, self.progress = Threads(n_jobs), Progress(progress)
        self.size, self._cluster = n_jobs, None
        if executor is not None:
            if not is_instance(executor, "distributed", "Client"):
                raise TypeError(f"executor must be a dask.distributed.Client, not {type(executor).__name__}")
            from nx_fairim.runtime._cluster import Cluster

            self._cluster = Cluster(executor)
            self.size = self._cluster.size

    def job_visits(self, total: float) -> float:
        """The work for one job, out of `total`."""
        least, most = _THREAD_JOB if self._cluster is None else _CLUSTER_JOB
        return min(max(total / (2 * self.size), least), most)

    def run(self, shared: Any, jobs: Sequence[Any], stage: str, room: float = math.inf) -> list[Any] | None:
        """The jobs' results, or ``None`` if they would store more than `room` bytes."""
        lock = threading.Lock()

        def proceed(size: int) -> bool:
            nonlocal room
            with lock:
                room -= size
            return room >= 0 and not self.threads.halted

        def work(job: Any) -> Any:
            result = shared.run(job, proceed) if room >= 0 else None
            self.progress.update(stage, done=job.size)
            return result

        def arrived(job: Any, result: Any) -> bool:
            self.progress.update(stage, done=job.size)
            return proceed(result.nbytes if result is not None else int(room) + 1)

        self.progress.update(stage, expected=sum(job.size for job in jobs))
        results = (
            self.threads.map(work, jobs) if self._cluster is None else self._cluster.map(shared, jobs, room, arrived)
        )
        return results if room >= 0 else None

    def close(self) -> None:
        self.threads.close()
        self.progress.close()
        if self._cluster is not None:
            self._cluster.close()
