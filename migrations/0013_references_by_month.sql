-- +goose Up
-- References come in no order. With the month first, new ones go into a few pages that stay in memory,
-- however long the past is. A search asks each month in turn.
DROP INDEX ledger.transfers_reference;
CREATE INDEX transfers_reference ON ledger.transfers
    (partner_id, date_trunc('month', posted_at AT TIME ZONE 'UTC'), left(reference, 100), posted_at)
    WHERE reference <> '';
