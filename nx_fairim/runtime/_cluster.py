"""Sampling on a Dask cluster.

The graph travels as a worker plugin. The scheduler keeps that, and hands it once to every worker,
also to one that replaces a dead one. Scattered data would be lost with its last holder, and Dask
drops and copies its replicas again between rounds. A job is a pure function of its description,
so Dask may repeat it anywhere.
"""

import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from distributed import KilledWorker, WorkerPlugin, get_worker, wait

_PATIENCE = 30.0  # seconds without any worker
_ATTEMPTS = 3


class _Holder(WorkerPlugin):
    def __init__(self, shared: Any) -> None:
        self.shared = shared


def _work(name: str, job: Any, room: float) -> Any:
    def proceed(size: int) -> bool:
        nonlocal room
        room -= size
        return room >= 0

    holder: Any = get_worker().plugins[name]
    return holder.shared.run(job, proceed)


class Cluster:
    """A user's client, which stays open, for the length of one public call."""

    def __init__(self, client: Any) -> None:
        if client.asynchronous or client.status != "running":
            raise ValueError("executor must be a Dask client that is open, and not asynchronous")
        self._client = client
        self._sent: dict[Any, str] = {}
        self.size = max(1, sum(client.nthreads().values()))

    def map(self, shared: Any, jobs: Sequence[Any], room: float, arrived: Callable[[Any, Any], bool]) -> list[Any]:
        """``shared.run`` for each job. Stops early once ``arrived(job, result)`` is false."""
        name, client = self._send(shared), self._client
        results: list[Any] = [None] * len(jobs)
        waiting = iter(range(len(jobs)))
        running: dict[Any, int] = {}
        alive = time.monotonic()
        try:
            while True:
                # Only a few jobs are out at a time, so that results do not pile up on the workers.
                for i in islice(waiting, 3 * self.size - len(running)):
                    running[client.submit(_work, name, jobs[i], room, pure=False)] = i
                if not running:
                    return results
                with suppress(TimeoutError):
                    wait(list(running), timeout=0.25, return_when="FIRST_COMPLETED")
                finished = [future for future in running if future.done()]
                if finished or client.nthreads():
                    alive = time.monotonic()
                elif time.monotonic() > alive + _PATIENCE:
                    raise ConnectionError(f"executor: the cluster has had no worker for {_PATIENCE:.0f} seconds")
                for future in finished:
                    # A result can die with its worker before it is fetched. Dask then computes it again.
                    with suppress(TimeoutError):
                        result = client.sync(self._gather, future, callback_timeout=_PATIENCE)
                        i = running.pop(future)
                        results[i] = result
                        if not arrived(jobs[i], result):
                            return results
        except (KilledWorker, CancelledError) as error:
            raise ConnectionError(f"executor: the cluster could not finish a job ({error!r})") from None
        finally:
            if running and client.status == "running":
                client.cancel(list(running))

    def close(self) -> None:
        for name in self._sent.values():
            with suppress(Exception):  # the cluster may be gone, and the call's own outcome matters more
                self._client.unregister_worker_plugin(name)

    async def _gather(self, future: Any) -> Any:
        """For ``Client.sync``, which can put a time limit on it."""
        return await self._client.gather(future, asynchronous=True)

    def _send(self, shared: Any) -> str:
        if shared not in self._sent:
            self._sent[shared] = f"nx-fairim-{uuid.uuid4().hex}"
            for attempt in range(_ATTEMPTS):
                try:
                    self._client.register_plugin(_Holder(shared), name=self._sent[shared])
                    break
                except OSError:  # a worker died meanwhile
                    if attempt == _ATTEMPTS - 1:
                        raise
                    time.sleep(1)
        return self._sent[shared]
