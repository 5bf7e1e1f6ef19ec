-- +goose Up
CREATE SCHEMA subscription;

CREATE DOMAIN subscription.amount AS bigint CHECK (VALUE BETWEEN 0 AND 1000000000000000);
CREATE DOMAIN subscription.status AS text
    CHECK (VALUE IN ('ACTIVE', 'EXPIRED', 'FAILED', 'CANCELLED', 'INACTIVE', 'DELETED'));

CREATE TABLE subscription.clients (
    partner_id  bigint NOT NULL,
    id          bigint GENERATED ALWAYS AS IDENTITY,
    external_id text COLLATE "C" NOT NULL CHECK (external_id <> ''),
    name        text NOT NULL,
    email       text NOT NULL,
    description text NOT NULL,
    classifiers jsonb NOT NULL,
    created_at  timestamptz,
    modified_at timestamptz,
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, external_id)
);
CREATE INDEX clients_email ON subscription.clients (partner_id, lower(email));

CREATE TABLE subscription.plans (
    partner_id  bigint NOT NULL REFERENCES platform.partners,
    external_id text COLLATE "C" NOT NULL CHECK (external_id <> ''),
    name        text NOT NULL,
    description text NOT NULL,
    amount      subscription.amount NOT NULL,
    currency    text NOT NULL CHECK (currency ~ '^[A-Z]{3}$'),
    -- An ISO 8601 period, here and in the tables below.
    period      text NOT NULL,
    state       text NOT NULL CHECK (state IN ('ACTIVE', 'INACTIVE')),
    classifiers jsonb NOT NULL,
    created_at  timestamptz,
    modified_at timestamptz,
    PRIMARY KEY (partner_id, external_id)
);

CREATE TABLE subscription.subscriptions (
    partner_id      bigint NOT NULL,
    id              bigint GENERATED ALWAYS AS IDENTITY,
    client_id       bigint NOT NULL,
    -- As first reported, with the plan's terms where none were given. These never change.
    external_id     text COLLATE "C" NOT NULL CHECK (external_id <> ''),
    plan_id         text COLLATE "C" NOT NULL,
    amount          subscription.amount NOT NULL,
    currency        text NOT NULL,
    period          text NOT NULL,
    status          subscription.status NOT NULL,
    activated_at    timestamptz CHECK (activated_at IS NOT NULL OR status <> 'ACTIVE'),
    ended_at        timestamptz CHECK (ended_at IS NOT NULL OR status NOT IN ('EXPIRED', 'FAILED', 'CANCELLED')),
    canceled_at     timestamptz,
    name            text NOT NULL,
    classifiers     jsonb NOT NULL,
    created_at      timestamptz,
    modified_at     timestamptz,
    -- What the changes have made of it.
    current_status  subscription.status NOT NULL,
    current_plan_id text COLLATE "C" NOT NULL,
    -- The bills before next_bill_at come to billed, and are counted in subscription.revenue.
    next_bill_at    timestamptz,
    billed          numeric NOT NULL CHECK (billed >= 0),
    PRIMARY KEY (partner_id, id),
    UNIQUE (partner_id, external_id),
    FOREIGN KEY (partner_id, client_id) REFERENCES subscription.clients,
    FOREIGN KEY (partner_id, plan_id) REFERENCES subscription.plans,
    CONSTRAINT ends_after_it_starts CHECK (activated_at <= ended_at)
);
CREATE INDEX subscriptions_client ON subscription.subscriptions (partner_id, client_id);
CREATE INDEX subscriptions_due ON subscription.subscriptions (partner_id, next_bill_at) WHERE next_bill_at IS NOT NULL;

CREATE TABLE subscription.changes (
    partner_id      bigint NOT NULL,
    subscription_id bigint NOT NULL,
    -- The order of arrival, which decides between changes of the same instant.
    position        integer NOT NULL,
    changed_at      timestamptz NOT NULL,
    status          subscription.status,
    plan_id         text COLLATE "C",
    amount          subscription.amount,
    period          text,
    forced          boolean NOT NULL,
    reported_at     timestamptz NOT NULL,
    PRIMARY KEY (partner_id, subscription_id, position),
    FOREIGN KEY (partner_id, subscription_id) REFERENCES subscription.subscriptions,
    FOREIGN KEY (partner_id, plan_id) REFERENCES subscription.plans,
    CONSTRAINT status_or_terms CHECK ((status IS NULL) = (num_nonnulls(plan_id, amount, period) > 0))
);

CREATE TABLE subscription.refunds (
    partner_id      bigint NOT NULL,
    id              bigint GENERATED ALWAYS AS IDENTITY,
    subscription_id bigint NOT NULL,
    client_id       bigint NOT NULL,
    external_id     text COLLATE "C" CHECK (external_id <> ''),
    amount          subscription.amount NOT NULL CHECK (amount > 0),
    currency        text NOT NULL,
    refunded_at     timestamptz NOT NULL,
    reported_at     timestamptz NOT NULL,
    -- These follow the subscription's history: its terms at refunded_at, and whether it is deleted.
    plan_id         text COLLATE "C" NOT NULL,
    original_amount subscription.amount NOT NULL,
    dropped         boolean NOT NULL DEFAULT false,
    PRIMARY KEY (partner_id, id),
    CONSTRAINT refunds_external_id UNIQUE (partner_id, external_id),
    FOREIGN KEY (partner_id, subscription_id) REFERENCES subscription.subscriptions
);
CREATE INDEX refunds_subscription ON subscription.refunds (partner_id, subscription_id);
CREATE INDEX refunds_date ON subscription.refunds (partner_id, currency, refunded_at);

-- The tables below are derived from those above, in the same transactions.

-- A run of days at whose close a subscription had the same plan and MRR. ends_on is exclusive.
CREATE TABLE subscription.spans (
    partner_id      bigint NOT NULL,
    client_id       bigint NOT NULL,
    subscription_id bigint NOT NULL,
    mrr             bigint NOT NULL CHECK (mrr > 0),
    starts_on       date NOT NULL,
    ends_on         date CHECK (ends_on > starts_on),
    currency        text NOT NULL,
    plan_id         text COLLATE "C" NOT NULL,
    PRIMARY KEY (partner_id, client_id, subscription_id, starts_on)
);
CREATE INDEX spans_start ON subscription.spans (partner_id, starts_on) INCLUDE (client_id);
CREATE INDEX spans_end ON subscription.spans (partner_id, ends_on) INCLUDE (client_id) WHERE ends_on IS NOT NULL;

-- The movements of all customers together, for each whole day, week and month.
CREATE TABLE subscription.movements (
    partner_id bigint NOT NULL,
    currency   text NOT NULL,
    grain      text NOT NULL CHECK (grain IN ('day', 'week', 'month')),
    -- Empty for all plans together, which is not the sum of the plans: customers move between them.
    plan_id    text COLLATE "C" NOT NULL,
    period     date NOT NULL,
    kind       text NOT NULL CHECK (kind IN ('new', 'expansion', 'contraction', 'churn', 'reactivation')),
    amount     numeric NOT NULL,
    customers  bigint NOT NULL,
    PRIMARY KEY (partner_id, currency, grain, plan_id, period, kind)
) WITH (fillfactor = 70);

-- What the history says a plan billed in a month, and how much of that the ledger has.
CREATE TABLE subscription.revenue (
    partner_id bigint NOT NULL,
    plan_id    text COLLATE "C" NOT NULL,
    month      date NOT NULL,
    billed     numeric NOT NULL,
    posted     numeric NOT NULL DEFAULT 0 CHECK (posted >= 0),
    PRIMARY KEY (partner_id, plan_id, month),
    FOREIGN KEY (partner_id, plan_id) REFERENCES subscription.plans
);
CREATE INDEX revenue_unposted ON subscription.revenue (partner_id) WHERE billed <> posted;
