# Sourced by the other scripts.

need_tool() {
  command -v "$1" >/dev/null || { echo "$1 was not found. Install $2." >&2; exit 1; }
}

install_packages() {
  command -v apt-get >/dev/null || { echo "Install these with your package manager first: $*" >&2; exit 1; }
  local sudo=""
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

find_chromium() {
  command -v chromium-headless-shell chromium chromium-browser google-chrome google-chrome-stable | head -1 || true
}

# Where it can be had unasked, the headless shell is worth installing beside a full browser: the tests take half the time with it.
need_chromium() {
  command -v chromium-headless-shell >/dev/null && return
  if [ -z "$(find_chromium)" ] || { [ "$(id -u)" = 0 ] && [ -f /etc/debian_version ]; }; then
    install_packages --no-install-recommends chromium-headless-shell fonts-dejavu-core || [ -n "$(find_chromium)" ] || install_packages chromium
  fi
}

# Debian keeps the servers' programs off the path.
find_database_servers() {
  local folder
  for folder in $(ls -dr /usr/lib/postgresql/*/bin 2>/dev/null) /usr/sbin; do PATH=$PATH:$folder; done
}

# Only the programs are wanted: no service starts, and no system cluster is made.
need_databases() {
  find_database_servers
  command -v mariadbd >/dev/null || install_packages --no-install-recommends mariadb-server-core mariadb-client-core
  command -v initdb >/dev/null && return
  install_packages --no-install-recommends postgresql-common
  local sudo=""
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo mkdir -p /etc/postgresql-common/createcluster.d
  echo "create_main_cluster = false" | $sudo tee /etc/postgresql-common/createcluster.d/ingeststudio.conf >/dev/null
  install_packages --no-install-recommends postgresql
  $sudo rm /etc/postgresql-common/createcluster.d/ingeststudio.conf
  find_database_servers
}
