-- A generation is one building of one version of a projection. Its id is never used again.
CREATE TABLE ladework_projections (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name         text   NOT NULL,
    version      text   NOT NULL,
    aggregate    text   NOT NULL,
    -- 'building', then 'whole', then 'dropped' until its entries are deleted.
    state        text   NOT NULL,
    -- The last subject that the building has reached, and how many that makes.
    through      text,
    built        bigint NOT NULL DEFAULT 0,
    -- When an aggregate was first changed by a program that does not know this version.
    behind_since timestamptz
) WITH (fillfactor = 50);

CREATE UNIQUE INDEX ladework_projections_live ON ladework_projections (name, version, state)
WHERE state <> 'dropped';

-- A sum is that of its slots. Each transaction adds to a slot that no other has, so none waits.
CREATE TABLE ladework_sums (
    generation bigint    NOT NULL,
    key        text      COLLATE "C" NOT NULL,
    slot       integer   NOT NULL,
    data       text      NOT NULL,
    count      bigint    NOT NULL,
    amounts    numeric[] NOT NULL,
    PRIMARY KEY (generation, key, slot)
) WITH (fillfactor = 50);

CREATE TABLE ladework_rows (
    generation bigint NOT NULL,
    key        text   COLLATE "C" NOT NULL,
    subject    text   COLLATE "C" NOT NULL,
    data       text   NOT NULL,
    PRIMARY KEY (generation, key)
);

CREATE INDEX ladework_rows_subject ON ladework_rows (subject, generation);

-- What lists search, in upper case. A row is replaced, never updated.
CREATE TABLE ladework_texts (
    generation bigint NOT NULL,
    subject    text   COLLATE "C" NOT NULL,
    data       text   NOT NULL,
    PRIMARY KEY (generation, subject)
);

-- Each three letters of a text. Unlike pg_trgm it needs no extension, and knows no locale. Its cost
-- keeps the planner to the index.
CREATE FUNCTION ladework_trigrams(data text) RETURNS text[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS $$
    SELECT ARRAY(SELECT one || two || three
                 FROM string_to_array(data, NULL) AS letters,
                      unnest(letters, letters[2:], letters[3:]) AS three_letters (one, two, three)
                 WHERE three IS NOT NULL)
$$;

-- Every search reads the pending list, so that is kept short.
CREATE INDEX ladework_texts_trigrams ON ladework_texts
USING gin ((ladework_trigrams(data) COLLATE "C")) WITH (gin_pending_list_limit = 1024);

-- A role that may use the queue may use these in the same ways.
DO $$
DECLARE
    granted record;
BEGIN
    FOR granted IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                   WHERE oid = 'ladework_queue'::regclass LOOP
        EXECUTE format('GRANT %s ON ladework_projections, ladework_sums, ladework_rows, ladework_texts TO %s',
                       granted.privilege_type,
                       CASE granted.grantee WHEN 0 THEN 'PUBLIC' ELSE granted.grantee::regrole::text END);
    END LOOP;
END $$;
