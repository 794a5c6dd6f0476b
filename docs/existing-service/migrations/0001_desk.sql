-- The service as it was before Ladework.
CREATE TABLE users (
    id      uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name    text NOT NULL UNIQUE,
    session uuid NOT NULL UNIQUE DEFAULT gen_random_uuid()
);

CREATE TABLE tickets (
    id         uuid         PRIMARY KEY,
    author_id  uuid         NOT NULL REFERENCES users,
    title      varchar(200) NOT NULL,
    urgency    smallint     NOT NULL,
    status     text         NOT NULL,
    created_at timestamptz  NOT NULL DEFAULT now()
);

CREATE TABLE comments (
    id        uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    ticket_id uuid NOT NULL REFERENCES tickets,
    body      text NOT NULL CHECK (body <> '')
);
