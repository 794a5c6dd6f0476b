#!/usr/bin/env bash
# Runs a command beside a real PostgreSQL, PgBouncer and NATS, and stops them afterwards.
#
#   tests/services.sh                       every test that needs a service
#   tests/services.sh COMMAND [ARGUMENT...] any other command
#
# The command finds them in these variables, and has chromium, chromedriver and nats-server on PATH:
#
#   LADEWORK_TEST_POSTGRES          a superuser's URL
#   LADEWORK_TEST_POSTGRES_CA       the CA that signed server.pem, beside it, for localhost
#   LADEWORK_TEST_POSTGRES_RESTART  an executable that crashes the server and waits until it is back
#   LADEWORK_TEST_PGBOUNCER         the same server in transaction mode, for any database name
#   LADEWORK_TEST_NATS              a server with JetStream
#   LADEWORK_TEST_SCHEMATHESIS      the schemathesis executable
#
# What is missing comes from Debian's packages and PyPI. Without root or sudo, the packages are
# unpacked into the cache folder instead of being installed.
set -euo pipefail

readonly SCHEMATHESIS_VERSION=4.32.5
readonly cache=${XDG_CACHE_HOME:-$HOME/.cache}/ladework
readonly unpacked=$cache/debian

say() { printf 'services: %s\n' "$*" >&2; }

# Runs a step, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || {
        printf '%s\n' "$output" >&2
        say "failed: $*"
        return 1
    }
}

# Debian keeps the servers off a user's PATH.
extend_path() {
    local folder
    for folder in /usr/sbin "$unpacked"/usr/{lib/chromium,bin,sbin}; do
        [ ! -d "$folder" ] || PATH=$PATH:$folder
    done
    for folder in {"$unpacked",}/usr/lib/postgresql/*/bin; do
        [ ! -x "$folder/initdb" ] || PATH=$folder:$PATH
    done
    for folder in "$unpacked"/{usr/,}lib/*-linux-gnu{,/pulseaudio}; do
        [ ! -d "$folder" ] || export LD_LIBRARY_PATH=${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$folder
    done
}

unpack_packages() {
    local apt=(apt-get -y -o Debug::NoLocking=1 -o "Dir::Cache=$cache/apt"
        -o "Dir::State::lists=$cache/apt/lists") archive
    mkdir -p "$cache"/apt/{lists,archives}/partial "$unpacked"
    quietly "${apt[@]}" update
    quietly "${apt[@]}" install --download-only --reinstall --no-install-recommends "$@"
    for archive in "$cache"/apt/archives/*.deb; do dpkg-deb --extract "$archive" "$unpacked"; done
    rm -rf "$cache/apt"
}

install_packages() {
    local missing=() pair
    extend_path
    for pair in initdb:postgresql pgbouncer:pgbouncer nats-server:nats-server chromium:chromium \
        chromedriver:chromium-driver openssl:openssl python3:python3; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
    [ ${#missing[@]} -gt 0 ] || return 0

    if ! command -v apt-get >/dev/null; then
        say "there is no apt-get here; install these and put them on PATH: ${missing[*]}"
        return 1
    fi
    say "installing ${missing[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -y -o DPkg::Lock::Timeout=300)
    [ "$EUID" = 0 ] || apt=(sudo -n "${apt[@]}")
    if [ "$EUID" = 0 ] || sudo -n true 2>/dev/null; then
        quietly "${apt[@]}" update
        quietly "${apt[@]}" install --no-install-recommends "${missing[@]}"
    else
        unpack_packages "${missing[@]}"
    fi
    extend_path
}

install_schemathesis() {
    local venv=$cache/schemathesis-$SCHEMATHESIS_VERSION
    export LADEWORK_TEST_SCHEMATHESIS=$venv/bin/schemathesis
    [ ! -e "$venv/complete" ] || return 0
    say "installing schemathesis $SCHEMATHESIS_VERSION"
    quietly python3 -m venv --clear "$venv"
    quietly "$venv/bin/pip" install "schemathesis==$SCHEMATHESIS_VERSION"
    touch "$venv/complete"
}

listening() { (: <>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# Below the range of outgoing connections, so that none takes the port while its server restarts.
free_port() {
    local port
    while port=$((20000 + RANDOM % 12000)) && listening "$port"; do :; done
    echo "$port"
}

# start NAME PORT COMMAND...: starts a server in the background, and waits until it listens.
start() {
    local name=$1 port=$2 deadline=$((SECONDS + 60))
    "${as_server[@]}" "${@:3}" </dev/null >"$folder/$name.log" 2>&1 &
    children+=($!)
    until listening "$port"; do
        if ! kill -0 $! 2>/dev/null || [ "$SECONDS" -gt "$deadline" ]; then
            cat "$folder/$name.log" >&2
            say "$name did not start"
            return 1
        fi
        sleep 0.1
    done
}

make_certificates() {
    local request=("${as_server[@]}" openssl req -x509 -days 2 -nodes
        -newkey ec -pkeyopt ec_paramgen_curve:prime256v1)
    quietly "${request[@]}" -subj '/CN=Ladework test CA' -keyout ca.key -out ca.pem
    quietly "${request[@]}" -subj /CN=localhost -keyout server.key -out server.pem \
        -CA ca.pem -CAkey ca.key \
        -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE
    export LADEWORK_TEST_POSTGRES_CA=$folder/ca.pem
}

start_postgres() {
    quietly "${as_server[@]}" initdb --pgdata=postgres --username=postgres --auth=trust \
        --encoding=UTF8 --no-locale --no-sync
    postgres_port=$(free_port)
    cat >>postgres/postgresql.conf <<END
listen_addresses = '127.0.0.1'
port = $postgres_port
unix_socket_directories = ''
max_connections = 300
ssl = on
ssl_cert_file = '$folder/server.pem'
ssl_key_file = '$folder/server.key'
END
    pg_ctl=("${as_server[@]}" "$(command -v pg_ctl)" --pgdata="$folder/postgres" --timeout=300
        --log="$folder/postgres.log" --wait --silent)
    quietly "${pg_ctl[@]}" start || { cat postgres.log >&2 && return 1; }
    printf '#!/usr/bin/env bash\ncd / && exec %s--mode=immediate restart </dev/null\n' \
        "$(printf '%q ' "${pg_ctl[@]}")" >restart-postgres
    chmod +x restart-postgres
    export LADEWORK_TEST_POSTGRES=postgres://postgres@127.0.0.1:$postgres_port/postgres
    export LADEWORK_TEST_POSTGRES_RESTART=$folder/restart-postgres
}

start_pgbouncer() {
    local port
    port=$(free_port)
    echo '"postgres" ""' >pgbouncer.users
    cat >pgbouncer.ini <<END
[databases]
* = host=127.0.0.1 port=$postgres_port

[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = trust
auth_file = $folder/pgbouncer.users
pool_mode = transaction
default_pool_size = 5
max_client_conn = 500
server_idle_timeout = 10
server_login_retry = 1
END
    chmod a+r pgbouncer.users pgbouncer.ini
    start pgbouncer "$port" pgbouncer pgbouncer.ini
    export LADEWORK_TEST_PGBOUNCER=postgres://postgres@127.0.0.1:$port/postgres
}

start_nats() {
    local port
    port=$(free_port)
    start nats "$port" nats-server --addr 127.0.0.1 --port "$port" --jetstream --store_dir nats
    export LADEWORK_TEST_NATS=nats://127.0.0.1:$port
}

stop_everything() {
    trap '' INT TERM HUP
    cd /
    if [ ${#children[@]} -gt 0 ]; then
        kill "${children[@]}" 2>/dev/null || true
        wait "${children[@]}" 2>/dev/null || true
    fi
    [ ! -e "$folder/postgres/postmaster.pid" ] || "${pg_ctl[@]}" --mode=immediate stop || true
    rm -rf "$folder"
}

if [ $# = 0 ]; then
    cd "$(dirname "$0")/.."
    set -- cargo test --workspace --tests -- --ignored services
fi

# Runs that start together take turns to install.
mkdir -p "$cache"
exec {lock}>"$cache/lock"
! command -v flock >/dev/null || flock "$lock"
install_packages
install_schemathesis
exec {lock}>&-

folder=$(mktemp -d "${TMPDIR:-/tmp}/ladework-services.XXXXXX")
children=()
trap stop_everything EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 143' TERM

# PostgreSQL and PgBouncer refuse to run as root.
as_server=(env)
if [ "$EUID" = 0 ]; then
    as_server=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
    chown nobody "$folder"
fi

pushd "$folder" >/dev/null
make_certificates
start_postgres
start_pgbouncer
start_nats
popd >/dev/null

# In the background, because a shell puts off its traps until a foreground command has ended.
(trap - INT QUIT && exec "$@") <&0 &
children+=($!)
status=0
wait $! || status=$?
unset 'children[-1]'
exit "$status"
