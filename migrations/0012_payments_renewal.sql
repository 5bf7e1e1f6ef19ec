-- +goose Up
ALTER TABLE payments.intents
    DROP CONSTRAINT intents_action_check,
    ADD CONSTRAINT intents_action_check CHECK (action IN ('capture', 'void', 'refund', 'renew')),
    -- The provider's name for the hold that a renewal replaces.
    ADD COLUMN replaces text NOT NULL DEFAULT '';

-- A capture or a void may wait behind a renewal.
DROP INDEX payments.intents_one_ending;
CREATE UNIQUE INDEX intents_one_ending ON payments.intents (partner_id, payment_id)
    WHERE status = 'open' AND action IN ('capture', 'void');
CREATE UNIQUE INDEX intents_one_renewal ON payments.intents (partner_id, payment_id)
    WHERE status = 'open' AND action = 'renew';
