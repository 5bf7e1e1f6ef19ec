-- +goose Up
CREATE SCHEMA payments;

CREATE TABLE payments.payments (
    partner_id      bigint NOT NULL REFERENCES platform.partners,
    id              uuid NOT NULL,
    token           text NOT NULL,
    purpose         text NOT NULL,
    subject         text NOT NULL,
    description     text NOT NULL,
    provider        text NOT NULL,
    payee           bytea NOT NULL,
    currency        text NOT NULL,
    amount          bigint NOT NULL CHECK (amount > 0),
    captured        bigint NOT NULL DEFAULT 0 CHECK (captured BETWEEN 0 AND amount),
    refunded        bigint NOT NULL DEFAULT 0 CHECK (refunded BETWEEN 0 AND captured),
    -- The part of refunded that payers' banks took back.
    charged_back    bigint NOT NULL DEFAULT 0 CHECK (charged_back BETWEEN 0 AND refunded),
    -- What the provider withholds until a dispute is decided.
    disputed        bigint NOT NULL DEFAULT 0 CHECK (disputed BETWEEN 0 AND captured),
    hold_only       boolean NOT NULL,
    account_id      bigint NOT NULL,
    transfer_id     uuid CHECK ((transfer_id IS NOT NULL) = (captured > gift_taken)),
    status          text NOT NULL CHECK (
        status IN ('created', 'pending', 'authorized', 'captured', 'failed', 'canceled', 'expired')
    ),
    -- Counts the provider's checkouts that lapsed unpaid; each one needs its own idempotency key.
    attempt         integer NOT NULL DEFAULT 0,
    reference       text NOT NULL DEFAULT '',
    checkout_url    text NOT NULL DEFAULT '',
    -- The checkout is being voided to change what is due, and not because the payer gave up.
    leaving         boolean NOT NULL DEFAULT false,
    -- The provider's name for the money, once there is any.
    charge          text NOT NULL DEFAULT '',
    created_at      timestamptz NOT NULL,
    -- When the payment reached its status.
    changed_at      timestamptz NOT NULL,
    -- When the link lapses unpaid or, once authorized, when the hold does.
    expires_at      timestamptz NOT NULL,
    -- When to read the provider's state unasked. NULL once nothing more is expected, or asking was given up.
    check_at        timestamptz,
    -- Why the last attempt to settle the payment failed, and since when every attempt has.
    trouble         text NOT NULL DEFAULT '',
    troubled_since  timestamptz CHECK ((troubled_since IS NULL) = (trouble = '')),
    -- Something that only an admin can look into. It stays until one has.
    alert           text NOT NULL DEFAULT '',
    -- Whether a gift card may pay, and the part that one does. The totals above include that part.
    gift_cards      boolean NOT NULL DEFAULT false,
    gift_hold_id    uuid CHECK ((gift_hold_id IS NULL) = (gift_held = 0)),
    gift_ending     text NOT NULL DEFAULT '',
    gift_held       bigint NOT NULL DEFAULT 0 CHECK (gift_held BETWEEN 0 AND amount),
    gift_taken      bigint NOT NULL DEFAULT 0 CHECK (gift_taken BETWEEN 0 AND gift_held),
    gift_refunded   bigint NOT NULL DEFAULT 0 CHECK (gift_refunded BETWEEN 0 AND least(gift_taken, refunded)),
    gift_transfer_id uuid CHECK ((gift_transfer_id IS NOT NULL) = (captured > 0 AND gift_taken > 0)),
    gift_expires_at timestamptz,
    CHECK ((captured > 0) = (status = 'captured')),
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX payments_token ON payments.payments (token);
CREATE INDEX payments_subject ON payments.payments (partner_id, purpose, subject);
CREATE INDEX payments_charge ON payments.payments (partner_id, charge) WHERE charge <> '';
CREATE INDEX payments_stuck ON payments.payments (partner_id, id) WHERE trouble <> '' OR alert <> '';
CREATE INDEX payments_due ON payments.payments (partner_id, check_at) WHERE check_at IS NOT NULL;

-- What we mean to ask of the provider, written before we ask. The id is the idempotency key.
CREATE TABLE payments.intents (
    partner_id bigint NOT NULL,
    payment_id uuid NOT NULL,
    id         uuid NOT NULL,
    action     text NOT NULL CHECK (action IN ('capture', 'void', 'refund')),
    amount     bigint NOT NULL CHECK ((amount = 0) = (action = 'void') AND amount >= 0),
    -- The part of the amount that concerns the gift card instead of the provider.
    gift_amount bigint NOT NULL CHECK (gift_amount BETWEEN 0 AND amount),
    status     text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'done', 'refused')),
    refusal    text NOT NULL DEFAULT '',
    -- Only a refund can start elsewhere, and is then written when it is already done.
    origin     text NOT NULL CHECK (origin = 'potluck' OR (origin IN ('provider', 'chargeback') AND action = 'refund' AND status = 'done')),
    actor      text NOT NULL,
    memo       text NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, payment_id, id),
    FOREIGN KEY (partner_id, payment_id) REFERENCES payments.payments
);
CREATE UNIQUE INDEX intents_one_ending ON payments.intents (partner_id, payment_id)
    WHERE status = 'open' AND action <> 'refund';
CREATE INDEX intents_open ON payments.intents (partner_id) WHERE status = 'open';

-- The sandbox provider's own records, which stand for a real provider's side of a payment.
CREATE TABLE payments.sandbox_checkouts (
    partner_id      bigint NOT NULL,
    reference       text NOT NULL,
    stage           text NOT NULL,
    amount          bigint NOT NULL,
    captured        bigint NOT NULL DEFAULT 0 CHECK (captured BETWEEN 0 AND amount),
    fail_capture    boolean NOT NULL DEFAULT false,
    hold_expires_at timestamptz,
    -- Amounts by idempotency key.
    refunds         jsonb NOT NULL DEFAULT '{}',
    PRIMARY KEY (partner_id, reference)
);
