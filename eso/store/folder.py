"""Put files into a folder all together or not at all, and never at the cost of a user's file.

New files are written under `.eso-work/new`. To publish them, the earlier ones move to
`.eso-work/old` and the new ones move in. `result.json` leaves first and arrives last, so it is
never seen beside the files of another result. Renaming `.eso-work` commits the change. Until then
`_roll_back` can restore the earlier state, at once or, after a kill, in the next process to come.

A manifest lists each file that the program wrote, with its digest. Any other file, and any listed
file that has changed since, is the user's.

Windows will not move a file that another program has open. Such a file is held: it stays, with a
notice beside it that it is outdated, and the new one takes another name. It stays in the manifest
too, so a later run clears all three away. If `result.json` or `arrays.npz` is held, the whole new
result goes into a folder within.
"""

import errno
import hashlib
import itertools
import json
import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from eso.errors import InputError
from eso.store.lock import locked
from eso.store.names import ON_WINDOWS, refuse_unusable

RESULT = "result.json"
ARRAYS = "arrays.npz"
MANIFEST = ".eso-files.json"
WORK = ".eso-work"
DONE = ".eso-done"
ARRIVING = "arriving.json"
BATCH_MANIFEST = ".eso-batch.json"
SUMMARY = "summary.csv"
NOTICE = ".OUTDATED.txt"  # added to the name of a file that a newer one could not replace
ELSEWHERE = "result.new"  # the folder for a result that cannot take the place of a held one
WAITS = (0.02, 0.1, 0.3)  # seconds between attempts: a virus scanner holds a new file for a moment
LONGEST_WITHIN = 45  # characters from a folder to the end of the longest path written in it
LONGEST_NAME = 255  # characters in the name of one file
LONGEST_ON_WINDOWS = 259  # characters in a path, unless long paths are turned on
LEAST_ROOM = 256_000  # bytes: about the size of an ordinary result without figures
DISK_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


@dataclass(frozen=True)
class Manifest:
    files: dict[str, str] = field(default_factory=dict)  # name: SHA-256
    source: str = ""  # the case file, relative to the folder where it can be
    fingerprint: str = ""  # of everything that decided a batch's result

    @property
    def is_outdated(self) -> bool:
        return any(name.endswith(NOTICE) for name in self.files)


@dataclass
class Stage:
    """Where to write. After publishing, `files` and `notes` tell what became of the files."""

    path: Path
    source: str = ""
    fingerprint: str = ""
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    folder: Path | None = None  # where the files went, if not to the folder that was asked for


class _ResultHeld(Exception):
    """A file without which there is no result cannot be replaced."""


def digest(path: Path) -> str | None:
    """None for anything but an ordinary file that can be read."""
    if path.is_symlink() or not path.is_file():
        return None
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def is_plain_name(name: str) -> bool:
    """Whether the name stays within its folder on every system."""
    return name not in ("", ".", "..") and not set(name) & set("/\\:\0")


def read_manifest(folder: Path, name: str = MANIFEST) -> Manifest:
    """A missing or damaged manifest claims nothing."""
    try:
        data = json.loads((folder / name).read_bytes())
        files = {key: value for key, value in data["files"].items() if is_plain_name(key)}
        return Manifest(files, str(data.get("source", "")), str(data.get("fingerprint", "")))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return Manifest()


def is_whole(folder: Path, manifest: Manifest) -> bool:
    """Whether every listed file is there, and those that results load from are unchanged."""
    if manifest.is_outdated:
        return False
    return all((folder / name).is_file() for name in manifest.files) and all(
        name in manifest.files and digest(folder / name) == manifest.files[name]
        for name in (RESULT, ARRAYS)
    )


def check_destination(folder: Path, result: bool = True) -> None:
    """Refuse, before any long work, a folder that cannot be written. Leaves nothing."""
    refuse_unusable(folder, "Choose another folder with --out.")
    place = folder.absolute()
    nearest = next((p for p in (folder, *place.parents) if os.path.lexists(p)), None)
    if nearest is None:
        raise InputError(
            f"Cannot write to {folder}: there is no drive {place.anchor}. "
            "Connect it, or choose another folder with --out."
        )
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, not a folder. Choose another folder with --out.")
    longest = len(str(place)) + LONGEST_WITHIN if ON_WINDOWS else 0
    letters = min(longest - len(str(nearest.absolute())), LONGEST_NAME)  # to make a path as long
    try:
        # Only a trial sees quotas, read-only mounts and the permissions of Windows. On Windows,
        # `tempfile` would answer a refusal by trying other names for hours.
        trial = nearest / f".eso-trial-{uuid.uuid4().hex}".ljust(letters, "_")
        with trial.open("xb") as file:
            try:
                file.write(bytes(LEAST_ROOM))
                file.flush()
            finally:
                with suppress(OSError):
                    file.close()
                trial.unlink()
    except OSError as error:
        problem = "its disk is full" if error.errno in DISK_FULL else str(error.strerror).lower()
        if longest >= LONGEST_ON_WINDOWS and error.errno not in DISK_FULL:
            problem = "its path is too long for Windows"
        raise InputError(
            f"Cannot write to {folder}: {problem}. Choose another folder with --out."
        ) from error
    if result:
        recover(folder)
        _refuse_foreign(folder, (RESULT, ARRAYS), read_manifest(folder))


def recover(folder: Path) -> None:
    """Restore what a killed process was in the middle of replacing."""
    if (folder / WORK).is_dir() and os.access(folder, os.W_OK):
        with locked(folder):
            _roll_back(folder)


@contextmanager
def staged(
    folder: Path, add: bool = False, keep: Iterable[Path] = (), manifest: str = MANIFEST
) -> Iterator[Stage]:
    """Publish whatever the block writes into `stage.path`, if it ends without an error.

    The files replace all that were published under this manifest before or, with `add`, only
    those of the same names. Files in `keep` count as the user's.
    """
    created = [p for p in (folder, *folder.absolute().parents) if not os.path.lexists(p)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            _roll_back(folder)
            try:
                stage = Stage(folder / WORK / "new")
                stage.path.mkdir(parents=True)
                yield stage
                _publish(folder, stage, add, {p.resolve() for p in keep}, manifest)
            finally:
                _roll_back(folder)
    except BaseException:
        for path in created:
            with suppress(OSError):
                path.rmdir()
        raise


def mark_summary(folder: Path, status: str) -> None:
    """Call this before a result with this status goes into the folder.

    A batch's summary in the folder above would then be wrong until the batch next writes it.
    """
    batch = folder.absolute().parent
    if SUMMARY not in read_manifest(batch, BATCH_MANIFEST).files:
        return
    try:
        earlier = json.loads((folder / RESULT).read_bytes())["status"]
    except FileNotFoundError:
        return
    except (OSError, ValueError, LookupError, TypeError):
        earlier = None
    if earlier != status:
        with suppress(OSError), staged(batch, add=True, manifest=BATCH_MANIFEST) as stage:
            why = "The status of a case has changed since it was written. Run the batch again."
            _write_notice(stage.path, SUMMARY, why)


def _refuse_foreign(folder: Path, names: Iterable[str], manifest: Manifest) -> None:
    for name in names:
        if os.path.lexists(folder / name) and name not in manifest.files:
            raise InputError(
                f"{folder / name} was not written by eso, which will not overwrite it. "
                "Move it, or choose another folder with --out."
            )


def _other_names(name: str, tag: str) -> Iterator[str]:
    stem, suffix = Path(name).stem, Path(name).suffix
    yield f"{stem}.{tag}{suffix}"
    yield from (f"{stem}.{tag}-{number}{suffix}" for number in itertools.count(2))


def _publish(folder: Path, stage: Stage, add: bool, keep: set[Path], manifest: str) -> None:
    earlier = read_manifest(folder, manifest)
    wanted = sorted(path.name for path in stage.path.iterdir())
    _refuse_foreign(folder, {RESULT, ARRAYS}.intersection(wanted), earlier)
    if add:
        stage.source, stage.fingerprint = earlier.source, earlier.fingerprint
    if earlier.files:
        for name in wanted:  # so that a power cut cannot take both results
            with (stage.path / name).open("ab") as file:
                os.fsync(file.fileno())

    listed = {n: d for n, d in earlier.files.items() if (folder / n).resolve() not in keep}
    replaced = {n: d for n, d in listed.items() if not add or _stands_for(n, wanted)}
    try:
        held = _clear_away(folder, replaced, manifest)
        _set_changed_result_aside(folder, stage, wanted)
    except _ResultHeld as error:
        _publish_elsewhere(folder, stage, earlier, str(error))
        return

    files = {n: d for n, d in earlier.files.items() if n in held or (add and n not in replaced)}
    _settle_names(folder, stage, wanted, held, earlier)
    _commit(folder, stage, files, manifest)
    if RESULT in wanted:
        _discard(folder / ELSEWHERE)


def _stands_for(name: str, wanted: list[str]) -> bool:
    """Whether a file is one of those wanted, or was written because that was in the way."""
    return any(
        name in (each, each + NOTICE)
        or (name.startswith(f"{Path(each).stem}.new") and name.endswith(Path(each).suffix))
        for each in wanted
    )


def _move(source: Path, target: Path) -> None:
    for wait in WAITS:
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(wait)
    source.rename(target)


def _clear_away(folder: Path, files: dict[str, str], manifest: str) -> dict[str, str]:
    """Move out those of the files that are unchanged. Returns those that are held."""
    old = folder / WORK / "old"
    old.mkdir()
    held = {}
    for name in reversed(_result_last(files)):
        path = folder / name
        found = digest(path)
        try:
            if found == files[name]:
                _move(path, old / name)
            elif found is None and path.is_file() and not path.is_symlink():
                raise PermissionError  # whether it has changed can be told only later
        except PermissionError:
            if name in (RESULT, ARRAYS):
                raise _ResultHeld(name) from None
            held[name] = files[name]
    if (folder / manifest).exists():
        _move(folder / manifest, old / manifest)
    return held


def _set_changed_result_aside(folder: Path, stage: Stage, wanted: list[str]) -> None:
    """Other programs read these by name, so a changed copy must not pass for the new result."""
    for name in (RESULT, ARRAYS):
        if name in wanted and os.path.lexists(folder / name):
            aside = _free_name(folder, name, "changed")
            try:
                _move(folder / name, folder / aside)
            except PermissionError:
                raise _ResultHeld(name) from None
            stage.notes.append(f"{folder / name} had been changed, and is kept as {aside}.")


def _free_name(folder: Path, name: str, tag: str) -> str:
    return next(n for n in _other_names(name, tag) if not os.path.lexists(folder / n))


def _settle_names(
    folder: Path, stage: Stage, wanted: list[str], held: dict[str, str], earlier: Manifest
) -> None:
    """Give another name to each new file whose own is taken, and mark what is left outdated."""
    for name in sorted({*wanted, *held}):
        path, new = folder / name, stage.path / name
        final = name
        if name in held and held[name] == digest(new):
            new.unlink()  # the file that is open says the same
        elif name in held or os.path.lexists(path):
            instead = ""
            if name in wanted:
                final = _free_name(folder, name, "new")
                new.rename(stage.path / final)
                instead = f" The new file is {final}."
            state = "is yours and was left alone"
            if name in held:
                state = "is open in another program, and is now out of date"
            stage.notes.append(f"{path} {state}.{instead}")
            # A summary that was saved from a spreadsheet still looks like the batch's own.
            was_summary = name == SUMMARY and {name, name + NOTICE} & earlier.files.keys()
            is_marked = name.endswith(NOTICE) or os.path.lexists(folder / (name + NOTICE))
            if (name in held or was_summary) and not is_marked:
                _write_notice(stage.path, name, f"It could not be replaced.{instead}")
        if name in wanted:
            stage.files.append(folder / final)


def _write_notice(place: Path, name: str, why: str) -> None:
    text = f"{name} is out of date: do not rely on it.\n{why}\n"
    (place / (name + NOTICE)).write_text(text, encoding="utf-8")


def _result_last(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (name == RESULT, name))


def _commit(folder: Path, stage: Stage, staying: dict[str, str], manifest: str) -> None:
    """Move the new files in, with a manifest of them and of the earlier ones that stay."""
    work = folder / WORK
    digests = {path.name: digest(path) or "" for path in stage.path.iterdir()}
    record = {"source": stage.source, "fingerprint": stage.fingerprint, "files": staying | digests}
    with (stage.path / manifest).open("wb") as file:
        file.write(json.dumps(record, indent=1, sort_keys=True).encode())
        if any((work / "old").iterdir()):
            file.flush()
            os.fsync(file.fileno())
    digests[manifest] = digest(stage.path / manifest) or ""
    (work / ARRIVING).write_bytes(json.dumps({"files": digests}).encode())
    for name in _result_last(digests):
        _move(stage.path / name, folder / name)
    # A name of its own, as what could not be deleted of an earlier change may still be there.
    _move(work, folder / f"{DONE}-{uuid.uuid4().hex[:6]}")


def _publish_elsewhere(folder: Path, stage: Stage, earlier: Manifest, held: str) -> None:
    """Leave the earlier result whole, but marked, and keep the new one in a folder within."""
    with staged(folder / ELSEWHERE) as inner:
        inner.source, inner.fingerprint = _from_within(stage.source), stage.fingerprint
        for path in list(stage.path.iterdir()):
            _move(path, inner.path / path.name)
    stage.folder = inner.folder or folder / ELSEWHERE
    stage.files += inner.files
    stage.notes.append(
        f"{folder / held} is open in another program, so the result beside it is out of date. "
        f"The new one is in {stage.folder}."
    )
    _roll_back(folder)
    if not os.path.lexists(folder / (RESULT + NOTICE)):
        notice = Stage(stage.path, earlier.source, earlier.fingerprint)
        notice.path.mkdir(parents=True)
        why = f"So is the rest of this result. The new one is in the folder {ELSEWHERE}."
        _write_notice(notice.path, RESULT, why)
        _clear_away(folder, {}, MANIFEST)
        _commit(folder, notice, earlier.files, MANIFEST)


def _from_within(source: str) -> str:
    """A manifest's source, as seen from a folder within."""
    return f"../{source}" if source and not Path(source).is_absolute() else source


def _discard(folder: Path) -> None:
    """Remove a result that a newer one has outdated, but for files that the user has changed."""
    if (folder / MANIFEST).is_file():
        with suppress(OSError, InputError):
            with staged(folder):
                pass
            if not read_manifest(folder).files:
                (folder / MANIFEST).unlink()
                folder.rmdir()


def _roll_back(folder: Path) -> None:
    """Undo a change that was not committed, and clear away what is left of any change."""
    work = folder / WORK
    if work.is_dir() and not work.is_symlink():
        arrived = read_manifest(work, ARRIVING).files
        for name in reversed(_result_last(arrived)):
            if not (work / "new" / name).exists() and digest(folder / name) == arrived[name]:
                (folder / name).unlink()
        (work / ARRIVING).unlink(missing_ok=True)
        for name in _result_last(path.name for path in work.glob("old/*")):
            if not os.path.lexists(folder / name):
                (work / "old" / name).rename(folder / name)
        _remove_tree(work)
    for done in folder.glob(f"{DONE}*"):
        with suppress(OSError):  # it is in nobody's way
            _remove_tree(done)


def _remove_tree(tree: Path) -> None:
    try:
        shutil.rmtree(tree)
    except PermissionError:  # Windows moves a read-only file, but will not delete it
        for path in tree.rglob("*"):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode | stat.S_IWRITE)
        shutil.rmtree(tree)
