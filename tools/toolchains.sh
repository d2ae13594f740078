#!/usr/bin/env bash
# Builds and tests Argosy with the newest or the oldest compilers that it supports. `./dev test newest` and
# `./dev test oldest` install the Debian packages and then call this script. docs/compilers.md says what is tested.
set -euo pipefail
cd "$(dirname "$0")/.."

usage() {
  cat <<'TEXT'
Usage: tools/toolchains.sh build|test PRESET [--quick] [CTEST-FLAG...]

Builds with one compiler, and with `test` also runs the tests. The presets are newest-gcc, newest-clang, oldest-gcc and
oldest-clang. The names newest and oldest stand for both compilers of that age. With the newest compilers, --quick
chooses the tests that depend most on the toolchain.
TEXT
}

# The presets expect the programs and libraries from conda-forge in this folder. Remove it to get newer releases.
toolchains=$PWD/build/toolchains
# The lower bounds make the installation fail if conda-forge can only offer older releases than the manual names.
common_packages=('cmake>=4.4' 'fmt>=12' 'cli11>=2.7' 'nlohmann_json>=3.12' libsqlite libpq libhiredis)
gcc_packages=('gxx>=16' 'catch2>=3.16' 'gtest>=1.18' "${common_packages[@]}")
# conda-forge compiles its C++ libraries for libstdc++, so a program that uses libc++ cannot link them. It can use the
# headers of fmt and of Catch2 2, which need no library.
clang_packages=('clangxx>=23' 'libcxx-devel>=22' 'catch2=2' "${common_packages[@]}")

# Usage: install_from_conda_forge PREFIX PACKAGE...
install_from_conda_forge() {
  local prefix=$1 packages=${*:2}
  [ ! -f "$prefix/packages.txt" ] || [ "$(<"$prefix/packages.txt")" != "$packages" ] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "The newest compilers come from conda-forge. Please install micromamba, which downloads them." >&2
    exit 1
  fi
  echo "Installing from conda-forge into $prefix: $packages"
  rm -rf "$prefix"
  micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "${@:2}"
  echo "$packages" >"$prefix/packages.txt"
}

# Usage: install_googletest_for_libcxx PREFIX
# Compiles the sources of Debian's GoogleTest with the Clang in PREFIX, and installs the result there.
install_googletest_for_libcxx() {
  local prefix=$1
  local cmake=$prefix/bin/cmake build=$prefix/googletest-build
  [ ! -d "$prefix/lib/cmake/GTest" ] || return 0
  "$cmake" -S /usr/src/googletest -B "$build" -G Ninja --log-level=ERROR -Wno-deprecated \
    -DCMAKE_C_COMPILER="$prefix/bin/clang" -DCMAKE_CXX_COMPILER="$prefix/bin/clang++" \
    -DCMAKE_CXX_FLAGS='-stdlib=libc++ -w' -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib >/dev/null
  "$cmake" --build "$build" --parallel "$(nproc)"
  "$cmake" --install "$build" >/dev/null
}

# Usage: build_and_test build|test PRESET [--quick] [CTEST-FLAG...]
build_and_test() {
  local action=$1 preset=$2 selection=$2 cmake=cmake ctest=ctest prefix=
  shift 2
  if [ "${1:-}" = --quick ]; then
    selection=$preset-quick
    shift
  fi
  case $preset in
    newest-gcc)
      prefix=$toolchains/gcc
      install_from_conda_forge "$prefix" "${gcc_packages[@]}"
      ;;
    newest-clang)
      prefix=$toolchains/clang
      install_from_conda_forge "$prefix" "${clang_packages[@]}"
      install_googletest_for_libcxx "$prefix"
      ;;
  esac
  [ -z "$prefix" ] || cmake=$prefix/bin/cmake ctest=$prefix/bin/ctest
  "$cmake" --preset "$preset" --log-level=WARNING >/dev/null
  # With -k 0, Ninja reports the errors of all files instead of stopping at the first.
  "$cmake" --build --preset "$selection" --parallel "$(nproc)" -- -k 0
  [ "$action" = build ] || "$ctest" --preset "$selection" --parallel "$(nproc)" "$@"
}

[[ ${1:-} == build || ${1:-} == test ]] || set --
case ${2:-} in
  newest-gcc | newest-clang | oldest-gcc | oldest-clang) build_and_test "$@" ;;
  newest | oldest)
    # A failure with one compiler does not hide the result of the other.
    status=0
    for compiler in gcc clang; do
      tools/toolchains.sh "$1" "$2-$compiler" "${@:3}" || status=1
    done
    exit $status
    ;;
  *)
    usage >&2
    exit 2
    ;;
esac
