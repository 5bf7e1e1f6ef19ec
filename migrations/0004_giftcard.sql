-- +goose Up
CREATE SCHEMA giftcard;

-- A card's balance, status and dates are those of its ledger account.
CREATE TABLE giftcard.cards (
    partner_id   bigint NOT NULL,
    id           uuid NOT NULL,
    account_id   bigint NOT NULL,
    -- A code is as good as money, so it is kept only as a keyed hash and, with the PIN, encrypted.
    code_hash    bytea NOT NULL,
    secrets      bytea NOT NULL,
    ending       text NOT NULL,
    account_type text NOT NULL,
    -- The offsets from UTC, in seconds, that the dates were given in.
    start_offset integer NOT NULL,
    end_offset   integer NOT NULL,
    batch_id     uuid,
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, account_id),
    CONSTRAINT cards_code UNIQUE (partner_id, code_hash),
    FOREIGN KEY (partner_id, account_id) REFERENCES ledger.accounts
);
CREATE INDEX cards_ending ON giftcard.cards (partner_id, ending);
CREATE INDEX cards_batch ON giftcard.cards (partner_id, batch_id, id) WHERE batch_id IS NOT NULL;

-- What was done to a card, other than moving money.
CREATE TABLE giftcard.changes (
    partner_id   bigint NOT NULL,
    card_id      uuid NOT NULL,
    id           bigint GENERATED ALWAYS AS IDENTITY,
    kind         text NOT NULL CHECK (kind IN ('frozen', 'thawed', 'voided', 'expired', 'redated', 'delivered')),
    actor        text NOT NULL,
    reason       text NOT NULL,
    -- The card's end until then, which a report for an earlier date needs.
    previous_end timestamptz,
    made_at      timestamptz NOT NULL,
    PRIMARY KEY (partner_id, card_id, id),
    FOREIGN KEY (partner_id, card_id) REFERENCES giftcard.cards
);

-- A printable page for a card's recipient.
CREATE TABLE giftcard.deliveries (
    partner_id     bigint NOT NULL,
    token_hash     bytea NOT NULL,
    card_id        uuid NOT NULL,
    recipient_name text NOT NULL,
    sender_name    text NOT NULL,
    message        text NOT NULL,
    PRIMARY KEY (partner_id, token_hash),
    FOREIGN KEY (partner_id, card_id) REFERENCES giftcard.cards
);
