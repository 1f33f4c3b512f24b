# shellcheck shell=bash
# What the other scripts need on the machine. Messages go to standard error, and leave the command's own output alone.

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

fail() {
  printf '%s\n' "$@" >&2
  exit 2
}

need_dotnet() {
  command -v dotnet >/dev/null || fail "The .NET 10 SDK is missing. Get it from https://dotnet.microsoft.com/download"
}

# Installs Debian or Ubuntu packages, or stops with the command that would.
install_packages() {
  local what=$1 as_root=()
  shift
  if ! command -v apt-get >/dev/null; then
    local command="your package manager's GDAL package (3.4 or later)"
    if command -v brew >/dev/null; then command="brew install gdal"
    elif command -v dnf >/dev/null; then command="sudo dnf install gdal gdal-python-tools"
    elif command -v pacman >/dev/null; then command="sudo pacman -S gdal python-gdal"
    elif command -v zypper >/dev/null; then command="sudo zypper install gdal python3-GDAL"
    elif command -v conda >/dev/null; then command="conda install -c conda-forge gdal"
    fi
    fail "$what is missing. Install it with:" "  $command" "If it is installed in an unusual place, set DOWNSCALE_GDAL to the library's path."
  fi

  local by_hand=("Install it with:" "  sudo apt-get update && sudo apt-get install -y --no-install-recommends $*")
  if [[ $(id -u) != 0 ]]; then
    sudo -n true 2>/dev/null || fail "$what is missing, and installing it takes administrator rights." "${by_hand[@]}"
    as_root=(sudo -n)
  fi
  echo "$what is missing: installing $* through apt." >&2
  # One unreachable source fails the update, though the others may have what is needed.
  "${as_root[@]}" apt-get -qq update >&2 </dev/null || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 install -y --no-install-recommends "$@" >/dev/null </dev/null ||
    fail "$what could not be installed." "${by_hand[@]}"
}

has_gdal() {
  [[ -n ${DOWNSCALE_GDAL:-} ]] && return
  local folder folders
  IFS=: read -ra folders <<<"${LD_LIBRARY_PATH:-}"
  for folder in /usr/lib/*-linux-gnu /usr/lib /usr/lib64 /usr/local/lib /opt/homebrew/lib /opt/local/lib ${folders[@]+"${folders[@]}"}; do
    if compgen -G "$folder/libgdal.so.[3-9][0-9]" >/dev/null || [[ -e $folder/libgdal.dylib ]]; then return; fi
  done
  return 1
}

need_gdal() {
  has_gdal || install_packages GDAL gdal-bin
}

# The tests make their inputs with GDAL's own tools, and check the outputs with its Python validator.
need_gdal_tools() {
  local python
  for python in /usr/bin/python3 python3; do
    if command -v gdal_translate >/dev/null && "$python" -c 'import osgeo_utils, numpy' 2>/dev/null; then
      export DOWNSCALE_TEST_PYTHON=$python
      return
    fi
  done
  install_packages "GDAL's tool set" gdal-bin python3-gdal python3-numpy
  export DOWNSCALE_TEST_PYTHON=/usr/bin/python3
}

# The report is tested in a browser. Ubuntu has Chromium only as a snap, so there the tests use one that is installed already.
need_chromium() {
  local name
  grep -qx ID=debian /etc/os-release 2>/dev/null && ! command -v chromium >/dev/null && install_packages Chromium chromium
  for name in "${DOWNSCALE_TEST_CHROMIUM:-chromium}" chromium-browser google-chrome; do
    if DOWNSCALE_TEST_CHROMIUM=$(command -v "$name"); then
      export DOWNSCALE_TEST_CHROMIUM
      return
    fi
  done
  unset DOWNSCALE_TEST_CHROMIUM
  echo "The tests in a browser are skipped. Install Chromium, or set DOWNSCALE_TEST_CHROMIUM to its path." >&2
}
