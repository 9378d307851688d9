"""A Dask cluster that says what is wrong with it, where Dask itself would wait for ever.

Work travels as bytes that only the standard library has to understand. So the scheduler needs no
popmatch, and a worker that cannot unpack the work fails that task in the ordinary way.
"""

import hashlib
import importlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TypeVar

from popmatch.base.caller import is_a
from popmatch.base.errors import InputError, PopmatchError
from popmatch.base.processes import WorkerError
from popmatch.base.version import VERSION
from popmatch.wording import some

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

_CONNECT_SECONDS: Final = 10
_SECONDS_WITHOUT_WORKERS: Final = 10
"""Long enough for Dask to restart a worker."""
_ANSWER_SECONDS: Final = 30
"""A scheduler that is busy with other people's work may be silent for a while."""
_WATCH_SECONDS: Final = 1
_CLOSE_SECONDS: Final = 2
_CLIENT_LOGS: Final = ("distributed.client", "distributed.batched", "tornado.application")


class Cluster:
    """The workers behind a Dask client."""

    def __init__(self, runner: Any) -> None:
        """`runner` is a client, or an executor that a client gave."""
        is_client = hasattr(runner, "get_executor")
        self._client = runner if is_client else runner._client
        self._executor = runner.get_executor(pure=False) if is_client else runner
        self._address = getattr(self._client.scheduler, "address", "its address")
        self._had_workers = False
        self._watched_at = self._staffed_at = time.monotonic()

    def submit(self, work: Callable[[], T]) -> "Future[T]":
        future: Future[T] = self._executor.submit(_sealed(work))
        return future

    def threads(self) -> int:
        """Of all workers together. Raises `WorkerError` if the scheduler is lost."""
        client = self._client
        try:
            if client.status != "running":
                raise ConnectionError(f"the client is {client.status}")
            by_worker = client.sync(client.scheduler.ncores, callback_timeout=_ANSWER_SECONDS)
        except Exception as error:
            raise WorkerError(
                f"the connection to the Dask scheduler at {self._address} was lost"
            ) from error
        self._had_workers |= bool(by_worker)
        return sum(by_worker.values())

    def watch(self) -> None:
        """Raise `WorkerError` if the work can no longer end. Cheap enough to call at every step."""
        now = time.monotonic()
        if now - self._watched_at < _WATCH_SECONDS:
            return
        self._watched_at = now
        if self.threads():
            self._staffed_at = now
        elif now - self._staffed_at > _SECONDS_WITHOUT_WORKERS:
            state = "has lost its last worker" if self._had_workers else "has no worker"
            raise WorkerError(
                f"the Dask scheduler at {self._address} {state}. "
                f"Start one with: dask worker {self._address}"
            )

    @contextmanager
    def failures_reported(self) -> Iterator[None]:
        """Turn whatever Dask raises into a `WorkerError` that names the cause."""
        try:
            yield
        except PopmatchError:
            raise
        except Exception as error:
            # A lost scheduler shows as cancelled work, so ask for it first.
            self.threads()
            raise WorkerError(self._cause(error)) from error

    def _cause(self, error: Exception) -> str:
        if is_a(error, "distributed.KilledWorker"):
            return "a trial killed each Dask worker that tried it, perhaps for lack of memory"
        if isinstance(error, (ImportError, AttributeError)) and (unfit := self._unfit_workers()):
            return (
                f"popmatch is missing, or differs from this copy of {VERSION}, on these Dask "
                f"workers: {some(unfit)}. Install the same popmatch there, and restart them"
            )
        return f"the Dask cluster at {self._address} failed ({type(error).__name__}: {error})"

    def _unfit_workers(self) -> list[str]:
        answers = self._client.run(_sealed(bool), on_error="return")
        return [worker for worker, answer in answers.items() if isinstance(answer, Exception)]


def is_dask(executor: object) -> bool:
    return is_a(executor, "distributed.Client", "distributed.cfexecutor.ClientExecutor")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of our own for the scheduler at `address`."""
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise PopmatchError("a scheduler needs Dask: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None
    # Dask logs tracebacks for a lost scheduler, which would bury our one line about it.
    for name in _CLIENT_LOGS:
        logging.getLogger(name).addFilter(_has_no_traceback)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_CLOSE_SECONDS)
        for name in _CLIENT_LOGS:
            logging.getLogger(name).removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


class _CallOnLoad:
    """Unpickling it calls `_run_if_alike`, and gives what that returns."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._work = pickle.dumps(work)

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_if_alike, (_fingerprint(), self._work)


def _sealed(work: Callable[[], T]) -> Callable[[], T]:
    return partial(pickle.loads, pickle.dumps(_CallOnLoad(work)))


def _run_if_alike(fingerprint: str, work: bytes) -> Any:
    if fingerprint != _fingerprint():
        raise ImportError("this worker has another popmatch")
    return pickle.loads(work)()


@cache
def _fingerprint() -> str:
    """Of the source, since two checkouts may share a version and still give different rows."""
    sources = Path(__file__).parents[1].rglob("*.py")
    texts = sorted(source.read_text("utf-8") for source in sources)
    return hashlib.sha256("".join([VERSION, *texts]).encode()).hexdigest()
