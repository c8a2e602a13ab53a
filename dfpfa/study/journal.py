"""The trials that an unfinished run has computed, in SQLite so that a crash cannot tear them."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from dfpfa.errors import InputError
from dfpfa.study.task import Record

_SCHEMA = """
PRAGMA journal_mode = TRUNCATE;
CREATE TABLE IF NOT EXISTS study (identity TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS records (
    key TEXT, trial INTEGER, metrics BLOB, moves_m BLOB, user_rate_gbps BLOB, seconds BLOB,
    PRIMARY KEY (key, trial)
);
"""
_FIELDS = ("metrics", "moves_m", "user_rate_gbps", "seconds")


class Journal:
    """Records by case key and trial. Arrays are kept as flat little-endian float64."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def identity(self, default: str) -> str:
        """The study that the records belong to; `default` while there are none."""
        with self._connection as database:
            if not database.execute("SELECT 1 FROM records").fetchone():
                database.execute("DELETE FROM study")
                database.execute("INSERT INTO study VALUES (?)", (default,))
            return str(database.execute("SELECT identity FROM study").fetchone()[0])

    def add(self, entries: Iterable[tuple[str, int, Record]]) -> None:
        """Store (key, trial, record) entries in one transaction, keeping any already there."""
        rows = (
            (
                key,
                trial,
                *(record[f].astype("<f8").tobytes() if f in record else None for f in _FIELDS),
            )
            for key, trial, record in entries
        )
        with self._connection as database:
            database.executemany("INSERT OR IGNORE INTO records VALUES (?, ?, ?, ?, ?, ?)", rows)

    def keys(self) -> set[tuple[str, int]]:
        """Every (key, trial) that is stored."""
        return set(self._connection.execute("SELECT key, trial FROM records"))

    def records(self, key: str, trials: int) -> Iterator[tuple[int, Record]]:
        """One case's records among the first `trials`."""
        query = "SELECT * FROM records WHERE key = ? AND trial < ?"
        for _, trial, *blobs in self._connection.execute(query, (key, trials)):
            fields = zip(_FIELDS, blobs, strict=True)
            yield trial, {name: np.frombuffer(blob, "<f8") for name, blob in fields if blob}


@contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    """The journal at `path`, created if need be. SQLite's errors become `InputError`."""
    try:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(_SCHEMA)
            yield Journal(connection)
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path}: cannot write ({error}). The finished trials are kept: "
            "make room on the disk and run the same command again"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: damaged ({error}); move it away to go on without it") from None
