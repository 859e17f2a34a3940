# shellcheck shell=bash
# What tools/run and tools/test share: Debian packages, and the build folder.

top=$(realpath "$(dirname "$(realpath "${BASH_SOURCE[0]}")")/../../..")

say() { printf '%s\n' "$*" >&2; }

# Status 3 is the program's own for a missing tool; 1 would read as a refuted bound.
give_up() {
  say "expcert: $*"
  exit 3
}

# require_packages LIST...: installs what is missing of the lists tools/dev/setup/LIST.txt.
require_packages() {
  local list package installed wanted=() missing=() as_root=()
  for list; do
    mapfile -t -O "${#wanted[@]}" wanted < <(grep -o '^[^# ]\+' "$top/tools/dev/setup/$list.txt")
  done
  if ! command -v dpkg-query >/dev/null; then
    say "This system is not Debian. It needs its own equivalents of: ${wanted[*]}"
    return
  fi
  installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n')
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  local advice="packages are missing. Have these run as root, then try again:
  apt-get update
  apt-get install --no-install-recommends ${missing[*]}"
  if [[ $(id -u) != 0 ]]; then
    command -v sudo >/dev/null || give_up "$advice"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
    apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=600)
  # One dead source fails the update, and the others may still have every package.
  "${apt[@]}" update >&2 </dev/null || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    give_up "$advice"
}

# configure FOLDER CMAKE_OPTION...: a folder that exists keeps its generator and compiler.
configure() {
  CMAKE_GENERATOR=Ninja cmake -S "$top" -B "$@" --log-level=WARNING
}

# compile FOLDER [CMAKE_OPTION...]
compile() {
  cmake --build "$@" --parallel "$(job_count)"
}

# A compiler can take 1 GB, so memory limits the jobs too.
job_count() {
  local cores gigabytes
  cores=$(nproc)
  gigabytes=$(($(getconf _PHYS_PAGES) * $(getconf PAGE_SIZE) >> 30))
  echo $((gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores))
}
