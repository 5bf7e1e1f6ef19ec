-- +goose Up

-- A link of a partner's chain covers every transfer with after_id < id <= through_id.
CREATE TABLE ledger.seals (
    partner_id bigint NOT NULL,
    number     bigint NOT NULL CHECK (number >= 1),
    after_id   uuid NOT NULL,
    through_id uuid NOT NULL CHECK (through_id > after_id),
    -- The hash of the transfers' hashes.
    digest     bytea NOT NULL,
    -- The first four bytes of each transfer's hash, by which the one at fault is found.
    marks      bytea NOT NULL,
    sealed_at  timestamptz NOT NULL,
    -- Made with the server key, over this row and the signature before it.
    signature  bytea NOT NULL,
    PRIMARY KEY (partner_id, number)
);

-- A version 7 UUID starts with the millisecond in which it was made. This sorts before all from then on.
CREATE FUNCTION ledger.id_at(instant timestamptz) RETURNS uuid LANGUAGE sql STABLE
RETURN rpad(lpad(to_hex((extract(epoch FROM instant) * 1000)::bigint), 12, '0'), 32, '0')::uuid;

-- Where each partner's chain starts, and how far it has come. With no link yet, the number is 0.
CREATE VIEW ledger.chains AS
SELECT p.id AS partner_id, p.name, coalesce(oldest.after_id, added.id) AS after_id, coalesce(newest.through_id, added.id) AS through_id,
       coalesce(newest.number, 0) AS number, coalesce(newest.signature, '') AS signature
FROM platform.partners p
CROSS JOIN ledger.id_at(p.created_at - interval '1 day') AS added (id)
LEFT JOIN LATERAL (SELECT * FROM ledger.seals WHERE partner_id = p.id ORDER BY number LIMIT 1) oldest ON true
LEFT JOIN LATERAL (SELECT * FROM ledger.seals WHERE partner_id = p.id ORDER BY number DESC LIMIT 1) newest ON true;
