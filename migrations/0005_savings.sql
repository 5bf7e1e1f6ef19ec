-- +goose Up
CREATE SCHEMA savings;

CREATE TABLE savings.goals (
    partner_id       bigint NOT NULL,
    id               bigint NOT NULL,
    token            text NOT NULL,
    external_id      text NOT NULL,
    name             text NOT NULL,
    currency         text NOT NULL,
    starting         bigint NOT NULL CHECK (starting >= 0),
    target           bigint NOT NULL CHECK (target > 0),
    end_date         date,
    providers        text[] NOT NULL CHECK (cardinality(providers) > 0),
    -- Each provider's payee, encrypted.
    credentials      bytea NOT NULL,
    confirmation_url text NOT NULL,
    cancel_url       text NOT NULL,
    as_gift_card     boolean NOT NULL,
    recipient_name   text NOT NULL,
    recipient_email  text NOT NULL,
    account_id       bigint NOT NULL,
    version          bigint NOT NULL DEFAULT 1,
    created_at       timestamptz NOT NULL,
    closed_at        timestamptz,
    deleted          boolean NOT NULL DEFAULT false CHECK (closed_at IS NOT NULL OR NOT deleted),
    -- True from closing until the open contributions are canceled and any gift card is issued.
    winding_up       boolean NOT NULL DEFAULT false,
    paid_out         bigint NOT NULL DEFAULT 0 CHECK ((paid_out > 0) = (gift_card_id IS NOT NULL)),
    gift_card_id     uuid CHECK (as_gift_card OR gift_card_id IS NULL),
    PRIMARY KEY (partner_id, id),
    FOREIGN KEY (partner_id, account_id) REFERENCES ledger.accounts
);
-- The protocol answers 403 for another partner's id, so ids are looked up across partners too.
CREATE INDEX goals_id ON savings.goals (id);
CREATE INDEX goals_token ON savings.goals (token);
CREATE INDEX goals_external ON savings.goals (partner_id, external_id);
CREATE INDEX goals_age ON savings.goals (partner_id, account_id);
CREATE INDEX goals_ending ON savings.goals (partner_id, end_date) WHERE as_gift_card AND closed_at IS NULL;
CREATE INDEX goals_winding_up ON savings.goals (partner_id) WHERE winding_up;

-- No foreign key points to the goal: checking one would have every contribution lock the goal's row.
CREATE TABLE savings.contributions (
    partner_id  bigint NOT NULL,
    id          bigint NOT NULL,
    goal_id     bigint NOT NULL,
    place       bigint GENERATED ALWAYS AS IDENTITY,
    payment_id  uuid NOT NULL,
    pay_token   text NOT NULL,
    currency    text NOT NULL,
    amount      bigint NOT NULL CHECK (amount > 0),
    refunded    bigint NOT NULL DEFAULT 0 CHECK (refunded BETWEEN 0 AND amount),
    status      text NOT NULL CHECK (status IN ('Submitted', 'Pending', 'Authorized', 'Settled', 'Failed', 'Canceled')),
    provider    text NOT NULL,
    date        date NOT NULL,
    contributor text NOT NULL,
    message     text NOT NULL,
    hide_name   boolean NOT NULL,
    hide_amount boolean NOT NULL,
    version     bigint NOT NULL DEFAULT 1,
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX contributions_id ON savings.contributions (id);
CREATE INDEX contributions_goal ON savings.contributions (partner_id, goal_id, place);
