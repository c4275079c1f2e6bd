# What .ci/run needs: PostgreSQL (a throwaway one, else the one on loopback), Redis and Chromium.

postgres_url=postgresql://postgres@127.0.0.1:5432
postgres_bin='' postgres_data=''

# One of our own need not survive a crash, and so never waits for the disk.
postgres_options='-c fsync=off -c full_page_writes=off -c autovacuum_naptime=10'

provide_postgres() {
    if find_postgres || ! postgres_answers; then
        find_postgres || { install_package postgresql && find_postgres; }
        local port
        port=$(free_port)
        postgres_data=$(as_postgres mktemp -d /tmp/perennial-postgres.XXXXXX)
        as_postgres "$postgres_bin/initdb" -D "$postgres_data" -U postgres --auth trust \
            --encoding UTF8 --no-locale >/dev/null
        as_postgres "$postgres_bin/pg_ctl" start --wait -D "$postgres_data" \
            -l "$postgres_data/log" -o "-h 127.0.0.1 -p $port -k $postgres_data $postgres_options"
        postgres_url=postgresql://postgres@127.0.0.1:$port
    fi
    echo "PostgreSQL: $postgres_url"
}

provide_redis() {
    command -v redis-server >/dev/null || install_package redis-server
    redis-server --version
}

provide_chromium() {
    command -v chromium >/dev/null || install_package chromium
    chromium --version
}

stop_services() {
    if [[ $postgres_data ]]; then
        as_postgres "$postgres_bin/pg_ctl" stop -D "$postgres_data" --mode immediate || true
        rm -rf "$postgres_data"
    fi
}

postgres_answers() {
    python_says 'import psycopg, sys; psycopg.connect(sys.argv[1], connect_timeout=5).close()' \
        "$postgres_url/postgres" 2>/dev/null
}

find_postgres() {
    local initdb
    initdb=$(command -v initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -1)
    [[ $initdb ]] && postgres_bin=$(dirname "$initdb")
}

free_port() {
    python_says 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

install_package() {
    local sudo=''
    ((EUID == 0)) || sudo=sudo
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$1"
}

# PostgreSQL refuses to run as root.
as_postgres() {
    if ((EUID == 0)); then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

python_says() { "$VENV/bin/python" -c "$@"; }
