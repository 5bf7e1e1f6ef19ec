-- +goose Up
CREATE SCHEMA grouppurchase;

-- Whoever changes a purchase, or any row that belongs to it, locks this row first.
CREATE TABLE grouppurchase.purchases (
    partner_id        bigint NOT NULL REFERENCES platform.partners,
    id                uuid NOT NULL,
    -- The merchant's purchase_id.
    reference         text NOT NULL,
    status            text NOT NULL CHECK (status IN (
        'GP_NOT_CLAIMED', 'GP_ACTIVE', 'GP_HAS_INVITEES', 'GP_ORG_COMMIT', 'GP_MERCH_COMMIT', 'GP_FAILED', 'GP_COLLECTED',
        'GP_MERCHANT_PAID', 'GP_PAYOUT_FAILED', 'GP_REFUND_REQUESTED', 'GP_REFUNDED', 'GP_CANCELED'
    )),
    name              text NOT NULL,
    description       text NOT NULL,
    link_url          text NOT NULL,
    agent_email       text NOT NULL,
    image_url         text NOT NULL,
    image_error       text NOT NULL,
    splitting         text NOT NULL CHECK (splitting IN ('even_split', 'fixed_per_person', 'specified_per_person')),
    currency          text NOT NULL,
    -- Of one spot under fixed_per_person, and otherwise of the whole.
    price_minor       bigint NOT NULL CHECK (price_minor > 0),
    cost_minor        bigint NOT NULL CHECK (cost_minor >= price_minor),
    min_people        integer NOT NULL CHECK (min_people > 0),
    max_people        integer NOT NULL CHECK (max_people >= min_people),
    people            integer NOT NULL CHECK (people BETWEEN 0 AND max_people),
    tipped            boolean NOT NULL,
    deadline          timestamptz NOT NULL,
    -- The merchant's own deadline, which the organizer cannot go past.
    latest_deadline   timestamptz CHECK (latest_deadline >= deadline),
    expired           boolean NOT NULL,
    inventory_id      text NOT NULL,
    inventory         text NOT NULL CHECK (inventory IN ('available', 'unavailable', 'unknown')),
    awaits_substitute boolean NOT NULL CHECK (NOT awaits_substitute OR inventory = 'unavailable'),
    organizer_token   text NOT NULL,
    public_token      text NOT NULL,
    -- When a failed collection is given up.
    give_up_at        timestamptz CHECK (give_up_at IS NOT NULL OR status <> 'GP_FAILED'),
    -- When the passing of time next changes the purchase.
    due_at            timestamptz,
    created_at        timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id),
    CONSTRAINT purchases_reference UNIQUE (partner_id, reference)
);
CREATE INDEX purchases_created ON grouppurchase.purchases (partner_id, created_at, id);
CREATE INDEX purchases_inventory ON grouppurchase.purchases (partner_id, inventory_id);
CREATE INDEX purchases_status ON grouppurchase.purchases (partner_id, status, created_at);
CREATE INDEX purchases_due ON grouppurchase.purchases (partner_id, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX purchases_organizer_token ON grouppurchase.purchases (organizer_token);
CREATE INDEX purchases_public_token ON grouppurchase.purchases (public_token);

CREATE TABLE grouppurchase.pictures (
    partner_id  bigint NOT NULL,
    purchase_id uuid NOT NULL,
    media_type  text NOT NULL,
    content     bytea NOT NULL,
    PRIMARY KEY (partner_id, purchase_id),
    FOREIGN KEY (partner_id, purchase_id) REFERENCES grouppurchase.purchases ON DELETE CASCADE
);

CREATE TABLE grouppurchase.users (
    partner_id bigint NOT NULL REFERENCES platform.partners,
    id         bigint GENERATED ALWAYS AS IDENTITY,
    email      text NOT NULL,
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, email)
);

CREATE TABLE grouppurchase.members (
    partner_id   bigint NOT NULL,
    purchase_id  uuid NOT NULL,
    id           bigint GENERATED ALWAYS AS IDENTITY,
    user_id      bigint NOT NULL,
    role         text NOT NULL CHECK (role IN ('ORGANIZER', 'INVITEE')),
    token        text NOT NULL,
    spots        integer NOT NULL CHECK (spots > 0),
    pledge_minor bigint NOT NULL CHECK (pledge_minor >= 0),
    -- What the member is charged. It is zero until the organizer commits.
    share_minor  bigint NOT NULL DEFAULT 0 CHECK (share_minor >= 0),
    withdrawn    boolean NOT NULL DEFAULT false CHECK (NOT withdrawn OR (role = 'INVITEE' AND share_minor = 0)),
    removed      boolean NOT NULL DEFAULT false CHECK (NOT removed OR withdrawn),
    reminded_at  timestamptz,
    PRIMARY KEY (partner_id, purchase_id, id),
    UNIQUE (partner_id, purchase_id, user_id),
    FOREIGN KEY (partner_id, purchase_id) REFERENCES grouppurchase.purchases ON DELETE CASCADE,
    FOREIGN KEY (partner_id, user_id) REFERENCES grouppurchase.users
);
CREATE UNIQUE INDEX members_one_organizer ON grouppurchase.members (partner_id, purchase_id) WHERE role = 'ORGANIZER';
CREATE INDEX members_user ON grouppurchase.members (partner_id, user_id);
CREATE INDEX members_token ON grouppurchase.members (token);

-- One payment towards one member's share. The payer is the member, or the organizer in their place.
CREATE TABLE grouppurchase.holds (
    partner_id    bigint NOT NULL,
    purchase_id   uuid NOT NULL,
    payment_id    uuid NOT NULL,
    payment_token text NOT NULL,
    member_id     bigint NOT NULL,
    payer_id      bigint NOT NULL,
    spots         integer NOT NULL,
    pledge_minor  bigint NOT NULL,
    amount_minor  bigint NOT NULL CHECK (amount_minor > 0),
    state         text NOT NULL CHECK (
        state IN ('offered', 'live', 'capturing', 'captured', 'refunding', 'refunded', 'released')
    ),
    expires_at    timestamptz NOT NULL,
    -- The member has been asked to replace the hold before it lapses.
    lapsing       boolean NOT NULL,
    PRIMARY KEY (partner_id, purchase_id, payment_id),
    FOREIGN KEY (partner_id, purchase_id, member_id) REFERENCES grouppurchase.members ON DELETE CASCADE,
    FOREIGN KEY (partner_id, purchase_id, payer_id) REFERENCES grouppurchase.members ON DELETE CASCADE
);
-- No share can be charged twice.
CREATE UNIQUE INDEX holds_one_for_each_member ON grouppurchase.holds (partner_id, purchase_id, member_id)
    WHERE state NOT IN ('offered', 'released');
CREATE INDEX holds_unfinished ON grouppurchase.holds (partner_id) WHERE state IN ('capturing', 'refunding');

-- What one provider collected for a purchase, on its way to the merchant. The id is the idempotency key.
CREATE TABLE grouppurchase.payouts (
    partner_id     bigint NOT NULL,
    purchase_id    uuid NOT NULL,
    provider       text NOT NULL,
    id             uuid NOT NULL,
    amount_minor   bigint NOT NULL CHECK (amount_minor > 0),
    state          text NOT NULL CHECK (
        state IN ('due', 'sending', 'manual', 'refused', 'paid', 'dropped', 'recoverable')
    ),
    -- The provider's reason for a refusal, or the reference of a bank transfer.
    note           text NOT NULL,
    PRIMARY KEY (partner_id, purchase_id, provider),
    FOREIGN KEY (partner_id, purchase_id) REFERENCES grouppurchase.purchases
);
CREATE INDEX payouts_unfinished ON grouppurchase.payouts (partner_id) WHERE state IN ('due', 'sending');

-- These keep a purchase that has moved money from being deleted.
CREATE TABLE grouppurchase.transactions (
    partner_id   bigint NOT NULL,
    id           bigint GENERATED ALWAYS AS IDENTITY,
    purchase_id  uuid NOT NULL,
    user_id      bigint NOT NULL,
    action       text NOT NULL CHECK (action IN ('CAPTURE', 'REVERSE', 'PAY_OUT')),
    amount_minor bigint NOT NULL CHECK (amount_minor > 0),
    created_at   timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id),
    FOREIGN KEY (partner_id, purchase_id) REFERENCES grouppurchase.purchases
);
CREATE INDEX transactions_purchase ON grouppurchase.transactions (partner_id, purchase_id);

-- Each time that a purchase reached a status, or expired.
CREATE TABLE grouppurchase.changes (
    partner_id  bigint NOT NULL,
    purchase_id uuid NOT NULL,
    id          bigint GENERATED ALWAYS AS IDENTITY,
    changed_to  text NOT NULL,
    changed_at  timestamptz NOT NULL,
    PRIMARY KEY (partner_id, purchase_id, id),
    FOREIGN KEY (partner_id, purchase_id) REFERENCES grouppurchase.purchases ON DELETE CASCADE
);
CREATE INDEX changes_window ON grouppurchase.changes (partner_id, changed_to, changed_at);

-- Events that the merchant has not yet acknowledged. They are encrypted, since they hold the organizer's link.
CREATE TABLE grouppurchase.pushes (
    partner_id bigint NOT NULL REFERENCES platform.partners,
    id         bigint GENERATED ALWAYS AS IDENTITY,
    event      bytea NOT NULL,
    PRIMARY KEY (partner_id, id)
);

-- The one job that may push to a merchant, for as long as its lease lasts by the real time.
CREATE TABLE grouppurchase.push_leases (
    partner_id bigint PRIMARY KEY REFERENCES platform.partners,
    job_id     bigint NOT NULL,
    held_until timestamptz NOT NULL,
    failures   integer NOT NULL DEFAULT 0,
    failure    text NOT NULL DEFAULT '',
    -- The next attempt by the partner's clock, so that moving a sandbox's clock brings it about.
    retry_at   timestamptz
);
