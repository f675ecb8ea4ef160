# Sourced by the other scripts. It moves to the project's folder and knows how to set up .venv.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# Libraries are compiled on first import, not on install. Unless that is kept, each process takes a second longer.
unset PYTHONDONTWRITEBYTECODE

fail() {
  echo "$*" >&2
  exit 2
}

# Prints a Python of the given version that can make an environment and build a module, if there is one.
python_of_version() {
  local candidate
  # A pyenv shim refuses to run a version that is not selected, so look behind the shims as well.
  for candidate in "python$1" "${PYENV_ROOT:-$HOME/.pyenv}/versions/$1".*/bin/python python3 python; do
    if "$candidate" - "$1" 2>/dev/null <<'PYTHON'; then return; fi
import ensurepip, os, sys, sysconfig
assert "%d.%d" % sys.version_info[:2] == sys.argv[1] and not sysconfig.get_config_var("Py_GIL_DISABLED")
assert os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h"))
print(sys.executable)
PYTHON
  done
  return 1
}

newest_python() {
  if [ -n "${PYTHON:-}" ]; then
    echo "$PYTHON"
  else
    python_of_version 3.13 || python_of_version 3.12 || python_of_version 3.11 ||
      fail "commutepool needs Python 3.11, 3.12 or 3.13 with its headers and its venv module, and none was found.
On Debian or Ubuntu: sudo apt-get install python3-dev python3-venv. Or name one in the variable PYTHON."
  fi
}

require_compiler() {
  local remedy="On Debian or Ubuntu: sudo apt-get install g++. On macOS: xcode-select --install. Or name one in the variable CXX."
  # CXX may hold a launcher or flags, so it is split into words.
  ${CXX:-c++} --version >/dev/null 2>&1 ||
    fail "commutepool needs a C++ compiler, and '${CXX:-c++}' was not found.
$remedy"
  echo '#include <span>
std::span<int> s;' | ${CXX:-c++} -std=c++20 -fsyntax-only -x c++ - 2>/dev/null ||
    fail "commutepool needs a C++ compiler that knows C++20, and '${CXX:-c++}' does not.
$remedy"
}

# Makes .venv unless it works already, installs the project there with the given extras, and activates it.
set_up() {
  [ -z "${COMMUTEPOOL_IS_SET_UP:-}" ] || return 0 # CI does it once, for steps that run side by side.
  require_compiler
  local python
  if ! .venv/bin/python -c 'import pip' 2>/dev/null; then
    python=$(newest_python)
    echo "Making .venv with $("$python" --version). The first install takes a few minutes."
    "$python" -m venv --clear .venv
  fi
  export PATH="$PWD/.venv/bin:$PATH"

  # With the build's tools in .venv, and not in a new folder each time, only changed C++ is compiled again.
  {
    python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")'
    echo "setuptools>=70.1" # for dependencies that have no wheel
    command -v cmake >/dev/null || echo cmake
    command -v ninja >/dev/null || echo ninja
  } >.venv/build-requirements.txt
  pip_install --requirement .venv/build-requirements.txt
  pip_install --no-build-isolation --editable ".${1:+[$1]}"
}

pip_install() {
  python -m pip install --quiet --quiet --disable-pip-version-check --no-compile "$@"
}
