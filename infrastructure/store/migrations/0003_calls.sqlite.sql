-- Calls that have not ended. The first thirteen columns are those of a command.
CREATE TABLE ladework_calls (
    id          BLOB    NOT NULL UNIQUE,
    command     TEXT    NOT NULL,
    version     INTEGER NOT NULL,
    subject     TEXT    NOT NULL,
    payload     TEXT    NOT NULL,
    key         TEXT,
    fingerprint TEXT,
    priority    INTEGER NOT NULL,
    run_at      INTEGER,
    caller      TEXT,
    correlation BLOB,
    causation   BLOB,
    accepted_at INTEGER NOT NULL,
    errors      TEXT,
    -- When it can be claimed. While it has a ticket, that is when the worker's lease on it ends.
    due_at      INTEGER NOT NULL,
    ticket      BLOB,
    discarded   INTEGER NOT NULL DEFAULT 0,
    limits      TEXT -- the name that it is counted under while it is open
) STRICT;
CREATE INDEX ladework_calls_due ON ladework_calls (command, due_at);
CREATE INDEX ladework_calls_open ON ladework_calls (limits) WHERE ticket IS NOT NULL;

-- When the next call may start, under a limit per second.
CREATE TABLE ladework_call_rates (
    limits  TEXT    NOT NULL PRIMARY KEY,
    next_at INTEGER NOT NULL
) STRICT;
