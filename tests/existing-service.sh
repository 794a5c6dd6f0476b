#!/usr/bin/env bash
# Builds docs/existing-service, a project outside the workspace, and uses it as its guide does.
# Run it under tests/services.sh. It needs curl, Node.js and npm.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly checkout=$PWD project=$PWD/docs/existing-service
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
export PATH=$CARGO_TARGET_DIR/debug:$PATH

scratch=$(mktemp -d "${TMPDIR:-/tmp}/ladework-existing.XXXXXX")
server=
trap '[ -z "$server" ] || kill "$server" 2>/dev/null || true; rm -rf "$scratch"' EXIT

fail() {
    printf 'existing-service: %s\n' "$*" >&2
    [ ! -e "$scratch/log" ] || cat "$scratch/log" >&2
    exit 1
}

# expect TEXT COMMAND...: the command prints the text.
expect() {
    local output
    output=$("${@:2}" 2>&1) || true
    [[ $output == *"$1"* ]] || fail "${*:2} did not print $1, but: $output"
}

sql() { psql --no-psqlrc --quiet --tuples-only --no-align "$DATABASE_URL" --command "$1"; }

# The workspace's versions, so that what it has built is used again.
cp Cargo.lock "$project"
cargo fmt --manifest-path "$project/Cargo.toml" --check
cargo build --quiet --manifest-path "$project/Cargo.toml"

cd "$scratch"
cp -r "$project"/{migrations,client} .
DATABASE_URL=$LADEWORK_TEST_POSTGRES sql "CREATE DATABASE desk_$$"
export DATABASE_URL=${LADEWORK_TEST_POSTGRES%/*}/desk_$$

expect 'ddl --toolkit --after 0' desk-admin queue stats
desk-admin ddl --toolkit >migrations/0003_ladework.sql
desk-admin ddl --version-triggers >>migrations/0003_ladework.sql

mkfifo address
desk 127.0.0.1:0 >address 2>log &
server=$!
read -r url <address || fail "the server did not start"
ann=$(sql "INSERT INTO users (name) VALUES ('ann') RETURNING session")
bob=$(sql "INSERT INTO users (name) VALUES ('bob') RETURNING session")
call() { curl --silent --include --noproxy '*' "${@:2}" "$url$1"; }

cd client
npm ci --silent --no-audit --no-fund
curl --silent --fail --noproxy '*' -H "X-Session: $ann" "$url/api/openapi.json" >openapi.json
npx openapi-typescript openapi.json --output api.d.ts
npx tsc --strict
ticket=$(node client.js "$url" "$ann") || fail "the client failed"

# Its own authentication names the caller, and the policy does the rest.
expect '401 Unauthorized' call "/api/queries/GetTicket?ticket_id=$ticket"
expect '404 Not Found' call "/api/queries/GetTicket?ticket_id=$ticket" -H "X-Session: $bob"
expect 'access-control-allow-origin: https://desk.example.com' call /api/commands/OpenTicket \
    -X OPTIONS -H 'Origin: https://desk.example.com' -H 'Access-Control-Request-Method: POST'

# The refused comment took its command with it, and plain SQL raises the version.
expect '<1>' sql "SELECT '<' || count(*) || '>' FROM desk_ladework_finished WHERE command = 'ReopenTicket'"
expect '<4>' sql "UPDATE tickets SET urgency = 3 RETURNING '<' || version || '>'"

# A row from before Ladework, a subcommand and a flag of its own, and the second context.
sql "INSERT INTO tickets SELECT gen_random_uuid(), id, 'the lift', 2, 'open', '2020-01-01'
     FROM users WHERE name = 'bob'"
expect 'Closed 1.' desk-admin close-stale 30
expect '"done":2' desk-admin work --drain --json --question 'How was {}?'
expect '"done":0' desk-admin work --drain --json
expect 'How was the lift?' sql 'SELECT question FROM surveys'
expect PrepareSurvey desk-admin surveys queue list --state done --db "$DATABASE_URL"
expect close-stale desk-admin completions bash
expect '"problems":[]' desk-admin check --json

# The toolkit's own server, with both contexts, behind a proxy that leaves its path on.
kill "$server"
desk-admin serve --listen 127.0.0.1:0 --log error --public-url https://example.com/desk \
    --allow-origin https://desk.example.com 2>../address &
server=$!
exec {notes}<../address
read -r -u "$notes" url || fail "the second server did not start"
url=${url##* }/desk
expect 'href="/desk/surveys/console/style.css"' call /surveys
expect 'access-control-allow-origin' call /surveys/openapi.json -H 'Origin: https://desk.example.com'
expect '202 Accepted' call /commands/CloseTicket/enqueue --json "{\"ticket_id\": \"$ticket\"}"
# The ticket has had its survey, so this one is rejected.
for _ in $(seq 600); do
    [[ $(desk-admin surveys queue list --state rejected 2>&1) != *PrepareSurvey* ]] || break
    sleep 0.1
done
expect PrepareSurvey desk-admin surveys queue list --state rejected
echo "existing-service: passed in $SECONDS s"
