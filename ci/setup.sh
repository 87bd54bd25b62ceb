# What the scripts of this folder share. Sourcing it changes to the root of the checkout.
# shellcheck shell=bash

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export target

has() { command -v "$1" >/dev/null; }
step() { printf '\n== %s (at %s s)\n' "$1" "$SECONDS"; }
can_install_packages() { [ "$(id -u)" = 0 ] && has apt-get; }

install_packages() {
  [ -n "${packages_listed:-}" ] || apt-get update -qq
  packages_listed=yes
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Installs Debian's Singular if there is none on PATH and that is possible.
install_system_singular() {
  if ! has Singular && can_install_packages; then
    step "Installing Singular from the system's packages"
    install_packages singular-ui singular-modules singular-data
  fi
}

# Rust links through the C compiler.
install_linker() {
  if ! has cc && can_install_packages; then install_packages gcc libc6-dev; fi
}

install_pip() {
  if ! python3 -m pip --version >/dev/null 2>&1 && can_install_packages; then install_packages python3-pip; fi
}
