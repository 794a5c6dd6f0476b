#!/usr/bin/env bash
# Uses the release as a team would, outside the checkout.
#
#   tests/release.sh [STAGE...]
#
#   features   each feature of each toolkit crate builds alone
#   project    a generated project passes, as it is and after one `ladework add` of each kind
#   tutorial   docs/tutorial.md works as written, and its changes to the model lose no data
#   git        the programs install from a git URL, and a project resolves the toolkit from one
#   packages   the crates package, values need no runtime, and the programs install from packages
#
# Under tests/services.sh, the project and the tutorial also run on PostgreSQL.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly checkout=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
unset DATABASE_URL LADEWORK_TOOLKIT

scratch=$(mktemp -d "${TMPDIR:-/tmp}/ladework-release.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf 'release: %s\n' "$*" >&2
    exit 1
}

# expect TEXT COMMAND...: the command succeeds and prints the text.
expect() {
    local output
    output=$("${@:2}") || fail "${*:2} failed: $output"
    [[ $output == *"$1"* ]] || fail "${*:2} did not print $1, but: $output"
}

crates() { python3 "$checkout/tests/release/crates.py" "$1"; }

# install_program PACKAGE ROOT OPTION...
install_program() {
    local features=()
    # With this, finance uses the other crates as the shop does, and they are not built again.
    [ "$1" != finance ] || features=(--features ladework-cli/nats)
    cargo install --quiet --debug --locked "${features[@]}" --root "$2" "${@:3}"
}

use_generator() {
    [ -e "$scratch/bin/ladework" ] || install_program ladework "$scratch" --path "$checkout/bins/ladework"
}
export PATH=$scratch/bin:$PATH

check_project() {
    cargo fmt --all --check
    cargo clippy --quiet --all-targets -- -D warnings
    cargo test --quiet --tests ${LADEWORK_TEST_POSTGRES:+-- --include-ignored}
}

# check_programs ROOT: what was installed there works in a folder of its own.
check_programs() (
    local program
    PATH=$1/bin:$PATH
    cd "$(mktemp -d "$scratch/elsewhere.XXXXXX")"
    for program in shop shop-worker finance ladework; do
        [ -x "$1/bin/$program" ] || fail "$program was not installed"
        expect Examples: "$program" --help
        expect "$program " "$program" --version
    done
    for program in shop finance ladework; do expect complete "$program" completions bash; done
    expect complete shop-worker --completions bash

    cp "$checkout/docs/samples/day.jsonl" .
    expect '"dead":0' shop-worker --drain --json day.jsonl
    expect '"status":"shipped"' shop ask GetOrder '{"order_id": "1002"}'
    expect ACME finance send RegisterCompany '{"ticker": "acme", "name": "Acme"}'
    expect Created ladework new library --toolkit "$checkout"
)

stage_features() {
    local list crate feature
    list=$(crates features)
    while read -r crate feature; do
        echo "$crate [$feature]"
        cargo check --quiet -p "$crate" --no-default-features --features "$feature"
    done <<<"$list"
}

stage_project() {
    use_generator
    cd "$scratch"
    ladework new town-library --toolkit "$checkout"
    cd town-library
    check_project

    ladework add value Isbn
    ladework add status LoanStatus
    ladework add aggregate Loan
    ladework add command CloseBooks
    ladework add query CountLoans
    ladework add command RenewLoan --on Loan
    ladework add list Loans --on Loan
    ladework add projection LoansByDay --on Loan
    ladework add call OrderBooks
    ladework add call SendReminder --on Loan
    ladework add process LateFee
    (cd application/src && ladework add query GetLoan --on Loan)
    check_project

    local program=$CARGO_TARGET_DIR/debug/town-library name
    for name in CloseBooks CountLoans RenewLoan GetLoan StartLateFee; do expect $name "$program" messages; done
    expect '"done":3' "$program-worker" --drain --json samples/errands.jsonl
}

stage_tutorial() {
    local last
    use_generator
    mkdir "$scratch/tutorial"
    last=$(python3 -B tests/release/changes.py docs/tutorial.md "$scratch/tutorial")
    cd "$last"
    check_project
}

stage_git() {
    # A URL shows only commits, so the files as they are now go into a repository of their own.
    local crate repository=$scratch/ladework.git
    git init --quiet --bare "$repository"
    local git=(git --git-dir "$repository" --work-tree "$checkout"
        -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false)
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-verify --message Snapshot

    cd "$scratch"
    for crate in shop finance ladework; do
        install_program $crate "$scratch/from-git" --git "file://$repository" $crate
    done
    check_programs "$scratch/from-git"

    from-git/bin/ladework new by-url --toolkit "file://$repository"
    cp "$checkout/Cargo.lock" by-url
    cd by-url
    expect "(file://$repository#" cargo tree --quiet --invert ladework-store
}

stage_packages() {
    local list crate version file patches=$scratch/patches.toml selection=()
    list=$(crates packaged)
    while read -r crate version; do selection+=(-p "$crate"); done <<<"$list"
    # Installing the programs below builds every one of them, so Cargo need not.
    cargo package --quiet --no-verify --allow-dirty "${selection[@]}"

    cd "$scratch"
    mkdir crates
    echo '[patch.crates-io]' >"$patches"
    while read -r crate version; do
        mkdir "crates/$crate"
        tar -xzmf "$CARGO_TARGET_DIR/package/$crate-$version.crate" -C "crates/$crate" --strip-components=1
        echo "$crate.path = '$scratch/crates/$crate'" >>"$patches"
        [[ $crate == ladework* ]] || continue
        for file in README.md LICENSE-MIT LICENSE-APACHE; do
            [ -s "crates/$crate/$file" ] || fail "the package $crate has no $file"
        done
    done <<<"$list"

    check_values_alone "$patches"
    for crate in shop finance ladework; do
        # Points the lock file at the unpacked crates, and keeps every other version.
        cargo --config "$patches" tree --quiet --manifest-path "crates/$crate/Cargo.toml" >/dev/null
        install_program $crate "$scratch/from-packages" --path "crates/$crate" --config "$patches"
    done
    check_programs "$scratch/from-packages"
}

# check_values_alone PATCHES: a project that wants only value objects gets no runtime or driver.
check_values_alone() {
    local tree
    mkdir -p values/src
    touch values/src/lib.rs
    cp "$checkout/Cargo.lock" values
    printf '%s\n' '[workspace]' '[package]' 'name = "values"' 'edition = "2024"' '[dependencies]' \
        'ladework-model = "*"' 'ladework-values = "*"' >values/Cargo.toml
    tree=$(cargo --config "$1" tree --quiet --prefix none --manifest-path values/Cargo.toml)
    [[ $tree == *ladework-macros* ]] || fail "this is not the tree of the value crates: $tree"
    if grep -E '^[^ ]*(tokio|futures|sqlite|postgres|hyper)' <<<"$tree"; then
        fail "value objects alone pull in the crates above"
    fi
}

[ $# -gt 0 ] || set -- features project tutorial git packages
for stage; do declare -F "stage_$stage" >/dev/null || fail "there is no stage $stage"; done
for stage; do
    printf '\n== release: %s (at %d s)\n' "$stage" "$SECONDS"
    ("stage_$stage")
done
printf '\n== release: passed in %d s\n' "$SECONDS"
