#!/usr/bin/env bash
# The toolkit fits into a build that has another database library, and into one without SQLite.
#
# A build links one libsqlite3-sys, so what can fail is Cargo's choice of versions. That is tried for
# each library. The workspace builds and runs the newest rusqlite, and docs/existing-service the
# oldest. With --build, each choice is compiled too.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly checkout=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
scratch=$(mktemp -d "${TMPDIR:-/tmp}/ladework-drivers.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf 'drivers: %s\n' "$*" >&2
    exit 1
}

# project LINE...: a new project with these dependencies.
project() {
    cd "$(mktemp -d "$scratch/project.XXXXXX")"
    mkdir src
    touch src/lib.rs
    printf '%s\n' '[workspace]' '[package]' 'name = "host"' 'edition = "2024"' '[dependencies]' "$@" >Cargo.toml
}

sqlite_crates() { cargo tree --quiet --prefix none | sed -nE 's/^((rusqlite|libsqlite3-sys) v[^ ]+).*/\1/p' | sort -u | xargs; }

toolkit="ladework-cli = { path = '$checkout/infrastructure/cli', features = ['http'] }"
for library in \
    'sqlx = { version = "0.8", features = ["postgres", "sqlite", "runtime-tokio"] }' \
    'sqlx = { version = "0.9", features = ["postgres", "sqlite", "runtime-tokio"] }' \
    'diesel = { version = "2", features = ["sqlite"] }' \
    'sea-orm = { version = "1", features = ["sqlx-postgres", "sqlx-sqlite", "runtime-tokio"] }' \
    'sea-orm = { version = "2", features = ["sqlx-postgres", "sqlx-sqlite", "runtime-tokio"] }'; do
    # As a team comes to it: with a lock file that has the library, and not yet the toolkit.
    project "$library"
    cargo generate-lockfile --quiet
    echo "$toolkit" >>Cargo.toml
    chosen=$(sqlite_crates)
    [[ $chosen == libsqlite3-sys*rusqlite* ]] || fail "$library was not resolved: $chosen"
    echo "${library%%, features*} }: $chosen"
    [ "${1:-}" != --build ] || cargo check --quiet
done

# A manifest written for the first release has SQLite without asking for it.
project "ladework-store = { path = '$checkout/infrastructure/store', default-features = false }"
[ -n "$(sqlite_crates)" ] || fail "without its default features, the store has lost SQLite"

project "$toolkit"
left=$(RUSTFLAGS='--cfg ladework_without_sqlite' sqlite_crates)
[ -z "$left" ] || fail "a build without SQLite has $left"

# RUSTFLAGS would compile every dependency again. So only the store gets the flag, and the compiler
# says whether it then has any use for rusqlite.
cd "$checkout"
report=$(cargo rustc --quiet -p ladework-store --lib --profile check -- \
    --cfg ladework_without_sqlite -W unused-crate-dependencies 2>&1) || fail "$report"
[[ $report == *'`rusqlite` is unused'* ]] || fail "the store uses rusqlite all the same: $report"
echo "drivers: passed in $SECONDS s"
