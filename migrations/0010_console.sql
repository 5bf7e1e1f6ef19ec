-- +goose Up
CREATE SCHEMA console;

CREATE TABLE console.admins (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    email        text NOT NULL CHECK (email = lower(email)),
    role         text NOT NULL CHECK (role IN ('owner', 'operator', 'viewer')),
    -- The one partner that the admin sees, or NULL for all.
    partner_id   bigint REFERENCES platform.partners,
    demo         boolean NOT NULL DEFAULT false CHECK (NOT demo OR partner_id IS NOT NULL),
    -- An Argon2id hash in the PHC format, or empty until a link has been used.
    password     text NOT NULL DEFAULT '',
    totp_secret  bytea,
    -- The last time step whose code was taken, so that no code works twice.
    totp_step    bigint NOT NULL DEFAULT 0,
    signed_in_at timestamptz,
    -- The row stays, since the ledger names admins by their ids.
    removed_at   timestamptz
);
CREATE UNIQUE INDEX admins_email ON console.admins (email) WHERE removed_at IS NULL;

CREATE TABLE console.links (
    token_hash bytea PRIMARY KEY,
    -- NULL for a link that sets up the first owner.
    admin_id   bigint REFERENCES console.admins,
    expires_at timestamptz NOT NULL
);

CREATE TABLE console.sessions (
    token_hash bytea PRIMARY KEY,
    admin_id   bigint NOT NULL REFERENCES console.admins,
    started_at timestamptz NOT NULL DEFAULT now(),
    seen_at    timestamptz NOT NULL DEFAULT now()
);

-- An entry is written before its action runs, so that no crash leaves an effect with no record.
CREATE TABLE console.audit (
    -- 0 for what concerns the whole server.
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    actor       text NOT NULL,
    address     text NOT NULL,
    action      text NOT NULL,
    subject     text NOT NULL,
    path        text NOT NULL,
    reason      text NOT NULL,
    details     jsonb NOT NULL,
    moves_money boolean NOT NULL,
    status      text NOT NULL CHECK (status IN ('running', 'done', 'refused', 'failed')),
    -- Names the submitted form, so that a second click finds the first. Freed if the action did not happen.
    submission  bytea,
    percent     integer NOT NULL DEFAULT 0,
    message     text NOT NULL DEFAULT '',
    next_path   text NOT NULL DEFAULT '',
    -- Encrypted, and erased once shown.
    secrets     bytea,
    started_at  timestamptz NOT NULL DEFAULT now(),
    seen_at     timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, submission)
);
CREATE INDEX audit_secrets ON console.audit (seen_at) WHERE secrets IS NOT NULL;

CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON console.audit
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('the audit log is kept for good');
CREATE TRIGGER record_is_fixed
    BEFORE UPDATE OF partner_id, id, actor, address, action, subject, path, reason, details, moves_money, started_at ON console.audit
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('the audit log is kept for good');

-- The latest API requests, with nothing of their paths, queries or bodies.
CREATE TABLE console.requests (
    -- 0 for a request that no partner's key came with.
    partner_id  bigint NOT NULL,
    number      bigint GENERATED ALWAYS AS IDENTITY,
    id          text NOT NULL,
    method      text NOT NULL,
    route       text NOT NULL,
    status      integer NOT NULL,
    took        bigint NOT NULL,
    address     text NOT NULL,
    failure     text NOT NULL,
    answered_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, number)
);

-- Transfers added up by day, so that an overview need not read them all. These two tables can be emptied
-- together at any time, and will fill again.
CREATE TABLE console.daily_totals (
    partner_id bigint NOT NULL,
    day        timestamptz NOT NULL,
    currency   text NOT NULL,
    kind       text NOT NULL,
    from_group text NOT NULL,
    to_group   text NOT NULL,
    minor      numeric(38, 0) NOT NULL,
    PRIMARY KEY (partner_id, day, currency, kind, from_group, to_group)
);

-- The last transfer in a partner's daily totals, and the time zone of their days.
CREATE TABLE console.folds (
    partner_id bigint PRIMARY KEY,
    through_id uuid NOT NULL,
    zone       text NOT NULL
);

CREATE INDEX transfers_reference ON ledger.transfers (partner_id, left(reference, 100), posted_at) WHERE reference <> '';
CREATE INDEX mail_recipient ON platform.mail (partner_id, recipient, id);
CREATE INDEX mail_failed ON platform.mail (partner_id, id) WHERE status = 'failed';
CREATE INDEX payments_status ON payments.payments (partner_id, status, id) WHERE status <> 'captured';
