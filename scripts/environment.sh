# shellcheck shell=bash
# Sourced by the other scripts: moves to the checkout and sets up the caches and MPI.
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

# The caches are outside the checkout and keyed by relative paths, so a fresh clone finds them warm.
export PTNEST_CACHE=${PTNEST_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ptnest}
export CCACHE_DIR=$PTNEST_CACHE/ccache CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
mkdir -p "$PTNEST_CACHE"

# These scripts run their ranks on this machine: perhaps as root, perhaps more ranks than cores.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_btl_vader_single_copy_mechanism=none

# python_environment NAME REQUIREMENT...: makes $PTNEST_CACHE/NAME a virtual environment with these.
python_environment() {
  local folder=$PTNEST_CACHE/$1
  shift
  [[ $(cat "$folder/requirements" 2>/dev/null) == "$*" ]] && return
  python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet "$@"
  echo "$*" >"$folder/requirements"
}
