-- +goose Up
CREATE SCHEMA platform;

-- One row, which tells whether a process holds the server key this database was set up with.
CREATE TABLE platform.server_key (
    singleton   boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    fingerprint bytea NOT NULL
);

CREATE TABLE platform.partners (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name       text NOT NULL,
    sandbox    boolean NOT NULL,
    -- Where the partner's clock stands. NULL follows the real time.
    clock      timestamptz CHECK (clock IS NULL OR sandbox),
    settings   jsonb NOT NULL DEFAULT '{}',
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX partners_name ON platform.partners (lower(name));

CREATE TABLE platform.keys (
    partner_id   bigint NOT NULL REFERENCES platform.partners,
    id           text NOT NULL,
    hash         bytea NOT NULL,
    label        text NOT NULL,
    -- An empty list opens every module, and every address.
    scopes       text[] NOT NULL,
    allowed_from cidr[] NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    revoked_at   timestamptz,
    last_used_at timestamptz,
    PRIMARY KEY (partner_id, id),
    CONSTRAINT keys_hash UNIQUE (hash)
);

CREATE TABLE platform.idempotency_keys (
    partner_id  bigint NOT NULL,
    key         bytea NOT NULL,
    fingerprint bytea NOT NULL,
    -- Encrypted, since a result can hold a gift card code or a person's details.
    result      bytea NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (partner_id, key)
);
CREATE INDEX idempotency_keys_age ON platform.idempotency_keys USING brin (created_at);

CREATE TABLE platform.events (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    -- The place in the partner's stream, given after the event's transaction has committed.
    position    bigint,
    type        text NOT NULL,
    occurred_at timestamptz NOT NULL,
    data        json NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE UNIQUE INDEX events_position ON platform.events (partner_id, position) WHERE position IS NOT NULL;
CREATE INDEX events_unplaced ON platform.events (partner_id, id) WHERE position IS NULL;

CREATE TABLE platform.mail (
    partner_id bigint NOT NULL REFERENCES platform.partners,
    id         uuid NOT NULL,
    recipient  text NOT NULL,
    subject    text NOT NULL,
    -- Encrypted, since mail carries sign-in links and gift card codes.
    body       bytea NOT NULL,
    status     text NOT NULL CHECK (status IN ('kept', 'queued', 'sent', 'failed')),
    failure    text NOT NULL DEFAULT '',
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (partner_id, id)
);
