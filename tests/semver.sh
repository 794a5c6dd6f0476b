#!/usr/bin/env bash
# Fails if a library crate no longer offers something that a release did. Needs the git history.
# With --install, it only installs the checker.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly RELEASES=(c8fab80) # 0.1.0
readonly CHECKER_VERSION=0.51.0
readonly checker=${XDG_CACHE_HOME:-$HOME/.cache}/ladework/semver-checks-$CHECKER_VERSION
readonly target=${CARGO_TARGET_DIR:-$PWD/target}

if [ ! -x "$checker/bin/cargo-semver-checks" ]; then
    # Optimising it would take longer than all that it has to do.
    cargo install --quiet --locked --debug --config 'profile.dev.package."*".opt-level=0' \
        --root "$checker" "cargo-semver-checks@$CHECKER_VERSION"
fi
[ "${1:-}" != --install ] || exit 0

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# Left to itself the checker builds each crate twice, in a folder of its own. So it is given
# rustdoc's JSON, which a stable rustdoc writes only like this. Set for cargo as a whole, the
# variable would rebuild every dependency.
cat >"$folder/rustdoc" <<'END'
#!/bin/sh
RUSTC_BOOTSTRAP=1 exec rustdoc "$@" -Z unstable-options --output-format json \
    --document-private-items --document-hidden-items --cap-lints allow
END
chmod +x "$folder/rustdoc"

# describe WORKSPACE INTO
describe() (
    cd "$1"
    rm -f "$target"/doc/*.json
    RUSTDOC=$folder/rustdoc cargo doc --quiet --workspace --lib --no-deps --all-features \
        --target-dir "$target" --exclude ladework-tests --exclude plain-shop --exclude ladework-macros
    mkdir "$2"
    mv "$target"/doc/*.json "$2"
)

describe . "$folder/now"
broken=()
for release in "${RELEASES[@]}"; do
    mkdir "$folder/source-$release"
    git archive "$release" | tar -xmC "$folder/source-$release"
    # Another version, or cargo would take the release's crates for today's.
    sed -i -E "s/^(version = \"[0-9.]+)\"/\1+$release\"/" "$folder/source-$release/Cargo.toml"
    describe "$folder/source-$release" "$folder/$release"
    for offered in "$folder/$release"/*.json; do
        crate=$(basename "$offered" .json)
        echo "$crate, against $release"
        "$checker/bin/cargo-semver-checks" semver-checks --release-type minor \
            --baseline-rustdoc "$offered" --current-rustdoc "$folder/now/$crate.json" ||
            broken+=("$crate")
    done
done
[ ${#broken[@]} = 0 ] || { echo "these break a release's API: ${broken[*]}" >&2 && exit 1; }
