#!/usr/bin/env bash
# Writes the databases that pin a release. Run it once, when the release is made:
#
#   tests/services.sh bins/shop/tests/releases/write.sh 0.1.0
#
# Later versions must open them as they are. It needs sqlite3, psql and pg_dump. It builds the
# program, unless SHOP names one.
set -euo pipefail
cd "$(dirname "$0")"

readonly release=$PWD/${1:?name the release} day=$PWD/../../../../docs/samples/day.jsonl
readonly server=${LADEWORK_TEST_POSTGRES:?run it under tests/services.sh}
readonly program=${SHOP:-$PWD/../../../../target/debug/shop}
[ -n "${SHOP:-}" ] || cargo build --quiet -p shop --bin shop

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$release"
"$program" keys new >"$release/test-key.txt"
unset LADEWORK_KEYS
export LADEWORK_KEYS_FILE=$release/test-key.txt

# fill DATABASE PAST SQL_CLIENT...: PAST is a time gone by, as that database writes it.
fill() {
    local shop=("$program" --db "$1") past=$2 sql=("${@:3}")

    # Orders, invoices, events, a rejection, a key and an encrypted column.
    "${shop[@]}" work --drain "$day"
    "${shop[@]}" send RegisterCustomer --key register-c1 \
        '{"customer_id": "C1", "email": "c1@example.com", "tax_id": "DE123456789"}'

    # A command dies on a damaged row, which is then repaired.
    "${sql[@]}" "UPDATE orders SET total_amount = total_amount + 1 WHERE id = '1004'"
    "${shop[@]}" work --drain --attempts 1 - <<'END' || [ $? = 1 ]
{"command": "ShipOrder", "payload": {"order_id": "1004", "carrier": "DHL", "shipped_at": "2025-03-11T09:00:00Z"}}
END
    "${sql[@]}" "UPDATE orders SET total_amount = total_amount - 1 WHERE id = '1004'"

    # Three pending commands, one of them with a secret, and two delayed ones.
    "${shop[@]}" enqueue - <<'END'
{"command": "RegisterCustomer", "payload": {"customer_id": "C2", "email": "c2@example.com", "tax_id": "FR987654321"}}
{"command": "PlaceOrder", "payload": {"order_id": "2001", "currency": "EUR", "placed_at": "2025-03-11T10:00:00Z", "lines": [{"sku": "TEA", "quantity": 2, "unit_price": "2.50"}]}}
{"command": "PayOrder", "payload": {"order_id": "2001", "paid_at": "2025-03-11T10:01:00Z"}, "key": "pay-2001"}
{"command": "DeliverOrder", "payload": {"order_id": "1002", "delivered_at": "2025-03-12T10:00:00Z"}, "run_at": "2200-01-01T00:00:00Z"}
{"command": "CancelOrder", "payload": {"order_id": "2001"}, "run_at": "2200-01-01T00:00:00Z"}
END
    # One of those is due, whatever the clock of the machine that opens the database says.
    "${sql[@]}" "UPDATE ladework_scheduled SET run_at = $past WHERE command = 'DeliverOrder'"
}

fill "$scratch/shop.db" 1741773600000000 sqlite3 "$scratch/shop.db"
sqlite3 "$scratch/shop.db" 'PRAGMA wal_checkpoint(TRUNCATE)' >/dev/null
cp "$scratch/shop.db" "$release/shop.sqlite"

readonly name=release_$$
readonly url=${server%/*}/$name
fill "$url" "'2025-03-12T10:00:00Z'" psql --quiet --no-psqlrc "$url" --command
# Without its comments and psql's own commands, the dump is plain SQL for any client.
pg_dump --no-owner --no-privileges --inserts "$url" | grep -Ev '^(--|\\|$)' >"$release/shop.postgres.sql"
psql --quiet --no-psqlrc "$server" --command "DROP DATABASE $name"
