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

need_chromium() {
  local name
  for name in chromium chromium-browser google-chrome google-chrome-stable; do
    command -v "$name" >/dev/null && return
  done
  install_packages chromium
}
