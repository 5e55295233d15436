"""Runs the jobs on Dask. Whatever goes wrong with one costs no other."""

import logging
import time
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fsviz.errors import InputError, needing_extra
from fsviz.fleet.jobs import Job, Recipe, made_from
from fsviz.storage import Document

with needing_extra("fleet", "fsviz fleet"):
    import dask
    from distributed import Client, Future, KilledWorker, LocalCluster

LOOPBACK = "127.0.0.1"
AHEAD = 2  # jobs handed over for each thread: their files are in memory meanwhile
CONNECT_SECONDS, POLL, WITHOUT_WORKERS = 10, 0.02, 120  # seconds
PRIVATE = {
    # Readings never go to disk, and a worker that is short of memory is restarted instead.
    "distributed.worker.memory.target": False,
    "distributed.worker.memory.spill": False,
    "distributed.worker.memory.pause": False,
    # Dask runs its web servers even with no dashboard. These serve nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.scheduler.allowed-failures": 1,
    "distributed.worker.profile.enabled": False,
    "distributed.nanny.environ.LOKY_MAX_CPU_COUNT": 1,  # a scan's own threads
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 2**29,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 2**25,
}


@contextmanager
def connected(scheduler: str | None, workers: int | None) -> Iterator[Client]:
    """To that scheduler, or to a cluster of our own that listens on loopback alone."""
    with ExitStack() as stack:
        cluster = scheduler
        if not scheduler:
            stack.enter_context(dask.config.set(PRIVATE))
            cluster = stack.enter_context(
                LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host=LOOPBACK,
                    security=True,  # or anyone on this machine could hand it code to run
                    dashboard_address=f"{LOOPBACK}:0",
                    worker_dashboard_address=None,
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                )
            )
        try:
            client = Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {scheduler}. Check --scheduler."
            ) from None
        yield stack.enter_context(client)


def outcomes(
    client: Client, recipe: Recipe, jobs: list[Job]
) -> Iterator[tuple[Job, Document | str]]:
    """Each job's result, or why it has none, as they come."""
    suspects: list[Job] = []
    threads = max(sum(client.nthreads().values()), 1)
    for job, outcome in _run(client, recipe, jobs, AHEAD * threads):
        if isinstance(outcome, KilledWorker):
            suspects.append(job)
        else:
            yield job, outcome
    # Dask blames every job that a lost worker held, so each gets a run by itself.
    for job, outcome in _run(client, recipe, suspects, 1):
        died = "Every worker that took it died, perhaps short of memory. Try fewer --workers."
        yield job, died if isinstance(outcome, KilledWorker) else outcome


def _run(
    client: Client, recipe: Recipe, jobs: list[Job], at_once: int
) -> Iterator[tuple[Job, Document | str | KilledWorker]]:
    waiting = deque(jobs)
    running: dict[Future, Job] = {}
    while waiting or running:
        while waiting and len(running) < at_once:
            job = waiting.popleft()
            try:
                with warnings.catch_warnings(action="ignore"):  # that a file is a large argument
                    future = client.submit(_scanned, recipe, job.name, job.content(), pure=False)
            except InputError as error:
                yield job, str(error)
            else:
                running[future] = job
        if running:
            future = _next_finished(client, list(running))
            yield running.pop(future), _outcome(future)


def _next_finished(client: Client, futures: list[Future]) -> Future:
    """Dask would wait for ever on a cluster whose workers do not come back."""
    last_seen = time.monotonic()
    while not (done := [future for future in futures if future.done()]):
        time.sleep(POLL)
        if time.monotonic() > last_seen + POLL * 50 and client.nthreads():
            last_seen = time.monotonic()
        elif time.monotonic() > last_seen + WITHOUT_WORKERS:
            raise InputError(
                f"The cluster has had no worker for {WITHOUT_WORKERS} seconds. Run this again once "
                "it has some: the results so far are kept."
            )
    return done[0]


def _outcome(future: Future) -> Document | str | KilledWorker:
    try:
        outcome: Document | str = future.result()
    except KilledWorker as death:
        return death
    except Exception as error:
        return f"The scan failed ({error!r}). Check that the workers run this version of fsviz."
    return outcome


def _scanned(recipe: Recipe, name: str, content: bytes) -> Document | str:
    try:
        return recipe.result(name, content) | {"made_from": made_from(recipe, content)}
    except InputError as error:
        return str(error)
