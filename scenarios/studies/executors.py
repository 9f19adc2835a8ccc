"""Where jobs run: in this process, on this machine's cores, or on a Dask cluster."""

import logging
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from hashlib import blake2b
from itertools import islice
from typing import Any, Protocol, TypeVar

import cloudpickle
import loky

from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.trials import Job, Row
from byway.support.errors import InputError
from byway.support.extras import require_extra
from byway.support.gc_tuning import collect_seldom
from byway.support.threads import on_cores

QUEUED_PER_WORKER = 4  # keeps workers busy, while a study of any length takes little memory
IDLE_SECONDS = 20  # after which a worker exits, as it must if its study was killed
CONNECT_SECONDS = 10
DIED = "its worker process died"

AnyJob = TypeVar("AnyJob", bound=Job)
Finished = Iterator[tuple[AnyJob, Row]]


class Executor(Protocol):
    """Runs a study's jobs."""

    def run(self, jobs: Iterable[AnyJob]) -> Finished[AnyJob]:
        """Yield each job with its row, in the order that they finish."""

    def close(self) -> None:
        """Abandon whatever is still running."""


def open_executor(scenarios: Sequence[Scenario], jobs: int | None, cluster: str | None) -> Executor:
    if cluster is not None:
        return DaskCluster(scenarios, cluster)
    jobs = jobs or loky.cpu_count()
    return InProcess(scenarios) if jobs == 1 else ProcessPool(scenarios, jobs)


class InProcess:
    """Runs jobs one after another in this process."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._scenarios = scenarios

    def run(self, jobs: Iterable[AnyJob]) -> Finished[AnyJob]:
        return ((job, job.run(self._scenarios)) for job in jobs)

    def close(self) -> None:
        """Nothing runs in the background."""


class ProcessPool:
    """Runs jobs on loky's workers, which unlike multiprocessing's need no main guard."""

    def __init__(self, scenarios: Sequence[Scenario], workers: int) -> None:
        self._payload = cloudpickle.dumps(scenarios)
        self._workers = workers
        self._pool = self._new_pool()

    def run(self, jobs: Iterable[AnyJob]) -> Finished[AnyJob]:
        waiting = iter(jobs)
        running: dict[Future[Row], AnyJob] = {}
        while True:
            for job in islice(waiting, self._workers * QUEUED_PER_WORKER - len(running)):
                running[self._submit(job)] = job
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            if any(future.exception() for future in done):
                yield from self._one_by_one(list(running.values()))
                running.clear()
            else:
                yield from ((running.pop(future), future.result()) for future in done)

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)

    def _submit(self, job: Job) -> Future[Row]:
        try:
            future: Future[Row] = self._pool.submit(_run_in_worker, job)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        return future

    def _one_by_one(self, jobs: list[AnyJob]) -> Finished[AnyJob]:
        """Rerun jobs singly after a worker's death broke the pool, to find the one at fault."""
        self._renew_pool()
        for job in jobs:
            future = self._submit(job)
            if future.exception() is None:
                yield job, future.result()
            else:
                self._renew_pool()
                yield job, {"error": DIED}

    def _renew_pool(self) -> None:
        self.close()
        self._pool = self._new_pool()

    def _new_pool(self) -> Any:
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        return loky.ProcessPoolExecutor(
            self._workers,
            timeout=IDLE_SECONDS,
            initializer=_init_worker,
            initargs=(self._payload, loky.cpu_count() // self._workers),
            env=one_thread,
        )


class DaskCluster:
    """Runs jobs on the workers of a Dask scheduler."""

    def __init__(self, scenarios: Sequence[Scenario], address: str) -> None:
        self._dask = require_extra("distributed", "cluster", "running on a cluster")
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cluster {address}: no Dask scheduler answers: {error}") from None
        if not self._client.nthreads():  # Dask would hold the tasks in silence
            logging.getLogger("byway").warning(f"cluster {address}: waiting for a worker to join")
        payload = cloudpickle.dumps(scenarios)
        # A task's result, unlike scattered data, can be made again if the worker that has it dies.
        key = f"byway-study-{blake2b(payload, digest_size=8).hexdigest()}"
        self._payload = self._client.submit(bytes, payload, key=key)

    def run(self, jobs: Iterable[AnyJob]) -> Finished[AnyJob]:
        waiting = iter(jobs)
        running: dict[Any, AnyJob] = {}
        finished = self._dask.as_completed(loop=self._client.loop)

        def top_up() -> None:
            for job in islice(waiting, max(0, room - len(running))):
                future = self._client.submit(_run_on_cluster, self._payload, job, pure=False)
                running[future] = job
                finished.add(future)

        room = QUEUED_PER_WORKER * max(4, sum(self._client.nthreads().values()))
        top_up()
        for future in finished:
            job = running.pop(future)
            try:
                row = future.result()
            except self._dask.KilledWorker:
                row = {"error": DIED}
            except KeyboardInterrupt:
                raise
            except BaseException as error:  # Dask raises here whatever its worker did
                cause = f"{type(error).__name__}: {error}"
                message = f"the cluster cannot go on; is this Byway on its workers? {cause}"
                raise InputError(message) from None
            yield job, row
            top_up()

    def close(self) -> None:
        self._client.close()


_worker_state: dict[str, Any] = {}
_thread_state = threading.local()


def _init_worker(payload: bytes, cores: int) -> None:
    _worker_state.update(scenarios=cloudpickle.loads(payload), cores=cores)
    collect_seldom()


def _run_in_worker(job: Job) -> Row:
    with on_cores(_worker_state["cores"]):
        return job.run(_worker_state["scenarios"])


def _run_on_cluster(payload: bytes, job: Job) -> Row:
    # Each of a worker's threads has its own copy, since networks and solvers keep state.
    if getattr(_thread_state, "payload", None) != payload:
        _thread_state.scenarios, _thread_state.payload = cloudpickle.loads(payload), payload
    with on_cores(1):  # Dask gives each task one
        return job.run(_thread_state.scenarios)
