-- +goose Up
CREATE SCHEMA donation;

-- In each table, details holds the OSDI fields that have no column, under their OSDI names.

-- A page's row is kept when it is deleted, for its donations' sake. No foreign key points here:
-- checking one would make every donation take a share lock on the row.
CREATE TABLE donation.pages (
    partner_id  bigint NOT NULL REFERENCES platform.partners,
    id          uuid NOT NULL,
    details     jsonb NOT NULL CHECK (details ->> 'currency' ~ '^[A-Z]{3}$'),
    deleted     boolean NOT NULL DEFAULT false,
    created_at  timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX pages_id ON donation.pages (id);
CREATE INDEX pages_modified ON donation.pages (partner_id, modified_at);

-- A page's totals are the sums of its rows here. A writer adds to a stripe that nobody else holds.
CREATE SEQUENCE donation.stripe_numbers;
CREATE TABLE donation.tallies (
    partner_id bigint NOT NULL,
    page_id    uuid NOT NULL,
    currency   text NOT NULL,
    verified   boolean NOT NULL,
    stripe     bigint NOT NULL,
    donations  bigint NOT NULL,
    amount     numeric(38, 0) NOT NULL,
    PRIMARY KEY (partner_id, page_id, currency, verified, stripe)
) WITH (fillfactor = 30);

CREATE TABLE donation.people (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    details     jsonb NOT NULL,
    created_at  timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX people_modified ON donation.people (partner_id, modified_at);

-- What a record can be found by. Only an e-mail address or a phone number may have several owners.
CREATE TABLE donation.keys (
    partner_id bigint NOT NULL,
    kind       text NOT NULL CHECK (kind IN ('page', 'donation', 'person', 'tag', 'list', 'email', 'phone', 'former_id')),
    value      text NOT NULL,
    owner_id   uuid NOT NULL,
    PRIMARY KEY (partner_id, kind, value, owner_id)
);
CREATE UNIQUE INDEX keys_one_owner ON donation.keys (partner_id, kind, value) WHERE kind NOT IN ('email', 'phone');

CREATE TABLE donation.donations (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    page_id     uuid NOT NULL,
    person_id   uuid,
    payment_id  uuid,
    -- Net of what has been credited back.
    amount      bigint NOT NULL CHECK (amount BETWEEN 0 AND 1000000000000000),
    credited    bigint NOT NULL CHECK (credited BETWEEN 0 AND 1000000000000000 AND amount + credited > 0),
    action_at   timestamptz NOT NULL,
    created_at  timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    decimals    smallint NOT NULL,
    voided      boolean NOT NULL,
    verified    boolean NOT NULL CHECK (verified OR payment_id IS NULL),
    currency    text NOT NULL,
    recipients  jsonb NOT NULL,
    -- The triggers that have fired.
    triggered   jsonb NOT NULL,
    details     jsonb NOT NULL,
    PRIMARY KEY (partner_id, id),
    FOREIGN KEY (partner_id, person_id) REFERENCES donation.people
);
CREATE INDEX donations_page ON donation.donations (partner_id, page_id, id);
CREATE INDEX donations_person ON donation.donations (partner_id, person_id);
CREATE INDEX donations_modified ON donation.donations (partner_id, modified_at);
CREATE INDEX donations_action ON donation.donations (partner_id, action_at);

-- Each donation that counts, once for each recipient. A donation with none has one nameless share.
CREATE VIEW donation.shares AS
SELECT d.partner_id, d.id AS donation_id, d.page_id, d.currency, d.verified, d.action_at, d.details,
       coalesce(r.key, '') AS key, coalesce(r.legal_name, r.display_name, '') AS name, coalesce(r.net, d.amount) AS amount
FROM donation.donations d
LEFT JOIN LATERAL jsonb_to_recordset(d.recipients) AS r (key text, legal_name text, display_name text, net bigint) ON true
WHERE NOT d.voided;

-- Tags and lists.
CREATE TABLE donation.groups (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    kind        text NOT NULL CHECK (kind IN ('tag', 'list')),
    details     jsonb NOT NULL CHECK (details ? 'name'),
    created_at  timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE UNIQUE INDEX groups_name ON donation.groups (partner_id, kind, lower(details ->> 'name'));

-- Taggings and items.
CREATE TABLE donation.memberships (
    partner_id  bigint NOT NULL,
    id          uuid NOT NULL,
    kind        text NOT NULL CHECK (kind IN ('tag', 'list')),
    group_id    uuid NOT NULL,
    person_id   uuid NOT NULL,
    details     jsonb NOT NULL DEFAULT '{}',
    created_at  timestamptz NOT NULL,
    modified_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, group_id, person_id),
    FOREIGN KEY (partner_id, group_id) REFERENCES donation.groups ON DELETE CASCADE,
    FOREIGN KEY (partner_id, person_id) REFERENCES donation.people ON DELETE CASCADE
);
CREATE INDEX memberships_person ON donation.memberships (partner_id, person_id);

-- A gift begun on the hosted page. Once it is paid, its id is the donation's.
CREATE TABLE donation.pledges (
    partner_id bigint NOT NULL,
    id         uuid NOT NULL,
    page_id    uuid NOT NULL,
    source     text NOT NULL,
    -- NULL once the donation is recorded, or the donor forgotten.
    donor      jsonb,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (partner_id, id)
);
CREATE INDEX pledges_with_donor ON donation.pledges (partner_id, created_at) WHERE donor IS NOT NULL;
