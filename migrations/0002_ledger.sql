-- +goose Up
CREATE SCHEMA ledger;

-- A guarded account keeps its balance here. A pooling account keeps it in ledger.stripes.
CREATE TABLE ledger.accounts (
    partner_id  bigint NOT NULL REFERENCES platform.partners,
    id          bigint GENERATED ALWAYS AS IDENTITY,
    name        text NOT NULL,
    currency    text NOT NULL CHECK (currency ~ '^[A-Z]{3}$'),
    guarded     boolean NOT NULL,
    status      text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'frozen', 'closed')),
    valid_from  timestamptz,
    valid_until timestamptz,
    balance     bigint NOT NULL DEFAULT 0,
    held        bigint NOT NULL DEFAULT 0,
    opened_at   timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id),
    CONSTRAINT accounts_name UNIQUE (partner_id, name, currency),
    CONSTRAINT no_overdraft CHECK (held >= 0 AND balance >= held),
    CONSTRAINT closed_is_empty CHECK (status <> 'closed' OR balance = 0),
    CONSTRAINT window_in_order CHECK (valid_from <= valid_until),
    CONSTRAINT pooling_has_no_state CHECK (
        guarded OR (status = 'open' AND valid_from IS NULL AND valid_until IS NULL AND balance = 0)
    )
) WITH (fillfactor = 80);
CREATE INDEX accounts_ending ON ledger.accounts (partner_id, valid_until)
    WHERE status <> 'closed' AND valid_until IS NOT NULL;

CREATE SEQUENCE ledger.stripe_numbers;
CREATE TABLE ledger.stripes (
    partner_id bigint NOT NULL,
    account_id bigint NOT NULL,
    stripe     bigint NOT NULL,
    balance    numeric(38, 0) NOT NULL,
    PRIMARY KEY (partner_id, account_id, stripe)
) WITH (fillfactor = 30);

CREATE VIEW ledger.balances AS
SELECT partner_id, id AS account_id, name, currency,
       CASE WHEN guarded THEN balance ELSE (
           SELECT coalesce(sum(s.balance), 0)::bigint FROM ledger.stripes s
           WHERE s.partner_id = a.partner_id AND s.account_id = a.id
       ) END AS balance
FROM ledger.accounts a;

-- No foreign key points from here to the accounts: checking one would make every transfer
-- take a share lock on the row of a pooling account.
CREATE TABLE ledger.transfers (
    partner_id bigint NOT NULL,
    id         uuid NOT NULL,
    debit_id   bigint NOT NULL,
    credit_id  bigint NOT NULL CHECK (credit_id <> debit_id),
    amount     bigint NOT NULL CHECK (amount BETWEEN 1 AND 1000000000000000),
    posted_at  timestamptz NOT NULL,
    parent_id  uuid,
    currency   text NOT NULL,
    kind       text NOT NULL,
    actor      text NOT NULL,
    reference  text NOT NULL,
    memo       text NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX transfers_debit ON ledger.transfers (partner_id, debit_id, posted_at);
CREATE INDEX transfers_credit ON ledger.transfers (partner_id, credit_id, posted_at);
CREATE INDEX transfers_time ON ledger.transfers (partner_id, posted_at, id);
CREATE INDEX transfers_parent ON ledger.transfers (partner_id, parent_id) WHERE parent_id IS NOT NULL;

-- How much of a transfer has gone back. A transfer with no refund has no row.
CREATE TABLE ledger.refund_totals (
    partner_id  bigint NOT NULL,
    transfer_id uuid NOT NULL,
    cap         bigint NOT NULL,
    refunded    bigint NOT NULL,
    PRIMARY KEY (partner_id, transfer_id),
    CONSTRAINT within_cap CHECK (refunded BETWEEN 1 AND cap)
);

CREATE TABLE ledger.holds (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    debit_id    bigint NOT NULL,
    credit_id   bigint NOT NULL CHECK (credit_id <> debit_id),
    amount      bigint NOT NULL CHECK (amount BETWEEN 1 AND 1000000000000000),
    currency    text NOT NULL,
    status      text NOT NULL CHECK (status IN ('open', 'posted', 'voided', 'expired')),
    transfer_id uuid CHECK ((transfer_id IS NOT NULL) = (status = 'posted')),
    kind        text NOT NULL,
    actor       text NOT NULL,
    reference   text NOT NULL,
    memo        text NOT NULL,
    placed_at   timestamptz NOT NULL,
    expires_at  timestamptz NOT NULL,
    ended_at    timestamptz CHECK ((ended_at IS NULL) = (status = 'open')),
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX holds_debit ON ledger.holds (partner_id, debit_id);
CREATE INDEX holds_due ON ledger.holds (partner_id, expires_at) WHERE status = 'open';

-- +goose StatementBegin
CREATE FUNCTION ledger.refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on ledger.% is not allowed: %', TG_OP, TG_TABLE_NAME, TG_ARGV[0]
        USING ERRCODE = 'integrity_constraint_violation';
END
$$;
-- +goose StatementEnd

CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger.transfers
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('a correction is a new transfer');
CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON ledger.accounts
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('close the account instead');
CREATE TRIGGER identity_is_fixed BEFORE UPDATE OF partner_id, id, currency, guarded ON ledger.accounts
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('open another account instead');
CREATE TRIGGER closed_is_final BEFORE UPDATE OF status ON ledger.accounts
    FOR EACH ROW WHEN (OLD.status = 'closed') EXECUTE FUNCTION ledger.refuse_change('the account is closed');
CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON ledger.holds
    FOR EACH STATEMENT EXECUTE FUNCTION ledger.refuse_change('void the hold instead');
CREATE TRIGGER ends_once BEFORE UPDATE ON ledger.holds
    FOR EACH ROW WHEN (OLD.status <> 'open') EXECUTE FUNCTION ledger.refuse_change('the hold has ended');
