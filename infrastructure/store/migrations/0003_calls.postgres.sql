-- Calls that have not ended. The first thirteen columns are those of a command.
CREATE TABLE ladework_calls (
    id          uuid        PRIMARY KEY,
    command     text        NOT NULL,
    version     integer     NOT NULL,
    subject     text COLLATE "C" NOT NULL,
    payload     text        NOT NULL,
    key         text COLLATE "C",
    fingerprint text,
    priority    smallint    NOT NULL,
    run_at      timestamptz,
    caller      text,
    correlation uuid,
    causation   uuid,
    accepted_at timestamptz NOT NULL,
    errors      text,
    -- When it can be claimed. While it has a ticket, that is when the worker's lease on it ends.
    due_at      timestamptz NOT NULL,
    ticket      uuid,
    discarded   boolean     NOT NULL DEFAULT false,
    limits      text -- the name that it is counted under while it is open
) WITH (
    autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 1000,
    autovacuum_vacuum_cost_delay = 0, vacuum_index_cleanup = on, vacuum_truncate = off
);
CREATE INDEX ladework_calls_due ON ladework_calls (command, due_at);
CREATE INDEX ladework_calls_open ON ladework_calls (limits) WHERE ticket IS NOT NULL;

-- When the next call may start, under a limit per second.
CREATE TABLE ladework_call_rates (
    limits  text        PRIMARY KEY,
    next_at timestamptz NOT NULL
);

-- A role that may use the queue may use these in the same ways.
DO $$
DECLARE
    granted record;
BEGIN
    FOR granted IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                   WHERE oid = 'ladework_queue'::regclass LOOP
        EXECUTE format('GRANT %s ON ladework_calls, ladework_call_rates TO %s', granted.privilege_type,
                       CASE granted.grantee WHEN 0 THEN 'PUBLIC' ELSE granted.grantee::regrole::text END);
    END LOOP;
END $$;
