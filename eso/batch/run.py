"""Compute what is missing or changed, and publish each result as it arrives."""

import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass

from eso.batch.model import Item, Job, Outcome, Reply, Settings
from eso.batch.pools import Pool
from eso.batch.rows import error_row, result_row
from eso.errors import InputError
from eso.store.error_messages import explain
from eso.store.folder import (
    DISK_FULL,
    RESULT,
    check_destination,
    is_plain_name,
    is_whole,
    mark_summary,
    read_manifest,
    recover,
    staged,
)
from eso.store.loading import read_document
from eso.store.saving import fingerprint, source_name

POLL = 0.5  # seconds between looks at the pool; on Windows, Ctrl-C cannot break a longer wait


@dataclass(frozen=True)
class _Sent:
    item: Item
    fingerprint: str


def require_a_good_case(items: Sequence[Item], command: str) -> None:
    """Refuse a batch in which nothing could run."""
    errors = []
    for item in items:
        try:
            item.load(command=command)
            return
        except InputError as error:
            errors.append(f"{item.label}: {error}" if item.values else str(error))
    raise InputError(errors[0] if len(errors) == 1 else f"Every case is wrong. {errors[0]}")


def outcomes(items: Sequence[Item], settings: Settings, pool: Pool) -> Iterator[Outcome]:
    """One for each item, in the order in which they finish."""
    sent: dict[Future[Reply], _Sent] = {}
    for item in items:
        prepared = _prepare(item, settings)
        if isinstance(prepared, Outcome):
            yield prepared
            continue
        while len(sent) >= pool.room():
            yield from _collect(sent, settings, pool)
        ticket = _Sent(item, fingerprint(prepared.case, prepared.command, prepared.figures))
        sent[pool.submit(pickle.dumps(prepared))] = ticket
    while sent:
        yield from _collect(sent, settings, pool)


def _prepare(item: Item, settings: Settings) -> Job | Outcome:
    """The job to do, or the outcome if that is known already."""
    folder = settings.out / item.folder
    try:
        case = item.load(command=settings.command)
        recover(folder)
        manifest = read_manifest(folder)
        # A result with figures serves a batch that asks for none.
        enough = {fingerprint(case, settings.command, drawn) for drawn in (True, settings.figures)}
        if not settings.force and manifest.fingerprint in enough and is_whole(folder, manifest):
            row = result_row(read_document(folder / RESULT))
            return Outcome(item, row, manifest.fingerprint, reused=True)
        check_destination(folder)
        return Job(case, settings.command, settings.figures)
    except Exception as error:
        return _failure(item, error)


def _collect(sent: dict[Future[Reply], _Sent], settings: Settings, pool: Pool) -> Iterator[Outcome]:
    done, _ = wait(sent, POLL, FIRST_COMPLETED)
    for future in done:
        ticket = sent.pop(future)
        try:
            reply = future.result()
        except (CancelledError, Exception) as error:
            pool.room()  # raises if the whole pool has gone
            reply = Reply(error=f"Its worker was lost or could not start ({type(error).__name__}).")
        yield _publish(ticket, reply, settings)
    if not done:
        pool.room()


def _publish(ticket: _Sent, reply: Reply, settings: Settings) -> Outcome:
    item, folder = ticket.item, settings.out / ticket.item.folder
    if reply.error:
        return Outcome(item, error_row(reply.error))
    try:
        with staged(folder, keep=[item.source]) as stage:
            for name in filter(is_plain_name, reply.files):
                (stage.path / name).write_bytes(reply.files[name])
            stage.source, stage.fingerprint = source_name(item.source, folder), ticket.fingerprint
            row = result_row(read_document(stage.path / RESULT))
            mark_summary(folder, row["status"])
    except Exception as error:
        return _failure(item, error)
    if stage.folder:  # the case's own folder still holds the earlier result
        return Outcome(item, error_row(f"{' '.join(stage.notes)} Its status is {row['status']}."))
    return Outcome(item, row, ticket.fingerprint, notes=tuple(stage.notes))


def _failure(item: Item, error: Exception) -> Outcome:
    """A full disk ends the batch, since every later case would fail too."""
    for cause in (error, error.__cause__):
        if isinstance(cause, OSError) and cause.errno in DISK_FULL:
            raise cause
    return Outcome(item, error_row(explain(error)))
