-- A command has the same first thirteen columns in the scheduled, queue and finished tables.
-- Payloads are text, not jsonb: one that cannot be read must keep its bytes.

CREATE TABLE ladework_scheduled (
    id          uuid        NOT NULL UNIQUE,
    command     text        NOT NULL,
    version     integer     NOT NULL,
    subject     text COLLATE "C" NOT NULL,
    payload     text        NOT NULL,
    key         text COLLATE "C",
    fingerprint text,
    priority    smallint    NOT NULL,
    run_at      timestamptz NOT NULL,
    caller      text,
    correlation uuid, -- NULL where it is the command's own id
    causation   uuid,
    accepted_at timestamptz NOT NULL,
    position    bigint GENERATED ALWAYS AS IDENTITY,
    PRIMARY KEY (run_at, position)
);

CREATE TABLE ladework_queue (
    id          uuid        NOT NULL UNIQUE,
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
    -- The sequence must not cache: positions have to rise across connections.
    position    bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    errors      text, -- a JSON list, one for each failed attempt
    suspicions  integer     NOT NULL DEFAULT 0,
    held_until  timestamptz,
    is_unknown  boolean     NOT NULL DEFAULT false
);
CREATE INDEX ladework_queue_subject ON ladework_queue (subject);
CREATE INDEX ladework_queue_urgent ON ladework_queue (priority DESC, position) WHERE priority > 0;
CREATE INDEX ladework_queue_held ON ladework_queue (held_until) WHERE held_until IS NOT NULL;

CREATE TABLE ladework_finished (
    id          uuid        PRIMARY KEY,
    command     text        NOT NULL,
    version     integer     NOT NULL,
    subject     text COLLATE "C" NOT NULL,
    payload     text        NOT NULL, -- empty for a done command
    key         text COLLATE "C",
    fingerprint text,
    priority    smallint    NOT NULL,
    run_at      timestamptz,
    caller      text,
    correlation uuid,
    causation   uuid,
    accepted_at timestamptz NOT NULL,
    outcome     text        NOT NULL, -- done, rejected or dead
    result      text,                 -- the reply or the problem
    errors      text,
    finished_at timestamptz NOT NULL
);
CREATE INDEX ladework_finished_at ON ladework_finished (finished_at);
CREATE INDEX ladework_finished_refused ON ladework_finished (outcome, id) WHERE outcome <> 'done';

-- The keys of scheduled, pending and done commands.
CREATE TABLE ladework_keys (
    key         text COLLATE "C" PRIMARY KEY,
    command_id  uuid NOT NULL,
    fingerprint text
);

CREATE TABLE ladework_events (
    position    bigint GENERATED ALWAYS AS IDENTITY,
    id          uuid        NOT NULL,
    subject     text COLLATE "C" NOT NULL,
    name        text        NOT NULL,
    version     integer     NOT NULL,
    payload     text        NOT NULL,
    correlation uuid        NOT NULL,
    causation   uuid        NOT NULL,
    recorded_at timestamptz NOT NULL,
    relayed     boolean     NOT NULL DEFAULT false,
    PRIMARY KEY (subject, position)
);
CREATE INDEX ladework_events_outbox ON ladework_events (position) WHERE NOT relayed;

CREATE TABLE ladework_workers (
    id         uuid        PRIMARY KEY,
    lanes      bigint      NOT NULL, -- one bit for each of the 64 lanes
    knows      text        NOT NULL,
    expires_at timestamptz NOT NULL,
    revoked    boolean     NOT NULL
);

CREATE TABLE ladework_schedules (
    name    text        PRIMARY KEY,
    cron    text        NOT NULL,
    next_at timestamptz NOT NULL
);

-- Every row of these tables dies young, and claims step over the dead ones until a vacuum. So
-- vacuum by count rather than by share, at full speed, and without the lock that truncating takes.
ALTER TABLE ladework_queue SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000,
    autovacuum_vacuum_cost_delay = 0, vacuum_index_cleanup = on, vacuum_truncate = off
);
ALTER TABLE ladework_scheduled SET (
    autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 10000,
    autovacuum_vacuum_cost_delay = 0, vacuum_index_cleanup = on, vacuum_truncate = off
);
ALTER TABLE ladework_workers SET (autovacuum_vacuum_threshold = 100, fillfactor = 50);
ALTER TABLE ladework_finished SET (autovacuum_vacuum_scale_factor = 0.05);
ALTER TABLE ladework_keys SET (autovacuum_vacuum_scale_factor = 0.05);
ALTER TABLE ladework_events SET (autovacuum_vacuum_scale_factor = 0.05);

-- SQLite's connections define the same four, so that one statement serves both databases.
CREATE FUNCTION ladework_now() RETURNS timestamptz
LANGUAGE sql STABLE RETURN statement_timestamp();

CREATE FUNCTION ladework_later(micros bigint) RETURNS timestamptz
LANGUAGE sql STABLE RETURN statement_timestamp() + micros * interval '1 microsecond';

CREATE FUNCTION ladework_micros(instant timestamptz) RETURNS bigint
LANGUAGE sql STABLE RETURN (extract(epoch FROM instant) * 1000000)::bigint;

CREATE FUNCTION ladework_lane(subject text) RETURNS integer
LANGUAGE sql IMMUTABLE RETURN hashtext(subject) & 63;

-- Insert into this view to enqueue a command inside a transaction of your own.
CREATE VIEW ladework_enqueue AS
SELECT NULL::text AS command, NULL::text AS subject, NULL::text AS payload, NULL::text AS key,
       NULL::smallint AS priority, NULL::timestamptz AS run_at
WHERE false;

CREATE FUNCTION ladework_enqueue_insert() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    accepted timestamptz := clock_timestamp();
    -- A UUID v7: the time in milliseconds and the version, over the start of a random one.
    fresh uuid := overlay(replace(gen_random_uuid()::text, '-', '')
                  PLACING lpad(to_hex(ladework_micros(accepted) / 1000), 12, '0') || '7' FROM 1);
BEGIN
    IF NEW.key IS NOT NULL THEN
        INSERT INTO ladework_keys (key, command_id) VALUES (NEW.key, fresh) ON CONFLICT DO NOTHING;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    END IF;
    IF NEW.run_at IS NULL THEN
        INSERT INTO ladework_queue (id, command, version, subject, payload, key, priority, accepted_at)
        VALUES (fresh, NEW.command, 0, NEW.subject, NEW.payload, NEW.key,
                coalesce(NEW.priority, 0), accepted);
        -- PostgreSQL folds equal notifications of one transaction into one.
        NOTIFY ladework_queue;
    ELSE
        INSERT INTO ladework_scheduled
               (id, command, version, subject, payload, key, priority, accepted_at, run_at)
        VALUES (fresh, NEW.command, 0, NEW.subject, NEW.payload, NEW.key,
                coalesce(NEW.priority, 0), accepted, NEW.run_at);
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER ladework_enqueue_insert INSTEAD OF INSERT ON ladework_enqueue
FOR EACH ROW EXECUTE FUNCTION ladework_enqueue_insert();
