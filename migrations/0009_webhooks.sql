-- +goose Up
CREATE TABLE platform.webhooks (
    partner_id bigint NOT NULL REFERENCES platform.partners,
    id         uuid NOT NULL,
    url        text NOT NULL,
    secret     bytea NOT NULL,
    -- Event types or their beginnings. An empty list takes every event.
    types      text[] NOT NULL,
    -- The last position in the event stream that has been turned into deliveries.
    position   bigint NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (partner_id, id)
);

CREATE TABLE platform.deliveries (
    partner_id bigint NOT NULL,
    webhook_id uuid NOT NULL,
    event_id   uuid NOT NULL,
    status     text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    -- When the delivery was queued or last resent, from which its retries are timed.
    started_at timestamptz NOT NULL DEFAULT now(),
    next_at    timestamptz DEFAULT now() CHECK ((next_at IS NOT NULL) = (status = 'pending')),
    attempts   jsonb NOT NULL DEFAULT '[]',
    PRIMARY KEY (partner_id, webhook_id, event_id),
    FOREIGN KEY (partner_id, webhook_id) REFERENCES platform.webhooks ON DELETE CASCADE
);
CREATE INDEX deliveries_due ON platform.deliveries (partner_id, webhook_id, next_at) WHERE next_at IS NOT NULL;
CREATE INDEX deliveries_failed ON platform.deliveries (partner_id) WHERE status = 'failed';
