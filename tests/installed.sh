#!/usr/bin/env bash
# Installs kc into fresh environments outside the checkout, and uses it there.
# Usage, from the checkout's root: tests/installed.sh PYTHON {wheel|sdist|git}...
set -euo pipefail
python=$1 checkout=$PWD scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
shift

"$python" -m pip install --quiet --disable-pip-version-check build
for kind in "$@"; do
  case $kind in
    # With no flag, build makes the wheel from the sdist, which checks that the sdist is whole.
    wheel) "$python" -m build --outdir "$scratch/dist" . >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
           package=$(echo "$scratch"/dist/*.whl) ;;
    sdist) "$python" -m build --sdist --outdir "$scratch/dist" . >/dev/null
           package=$(echo "$scratch"/dist/*.tar.gz) ;;
    git) package=git+file://$checkout ;;
    *) echo "unknown kind of package: $kind" >&2; exit 2 ;;
  esac
  "$python" -m venv "$scratch/$kind"
  (
    cd "$scratch"
    "$kind/bin/pip" install --quiet --disable-pip-version-check "$package"
    "$kind/bin/kc" compile "$checkout/circuits/adder4.blif" -o "$kind.pla" --verify --report "$kind.html" --json >report.json
    "$kind/bin/python" - <<'PYTHON'
import importlib.resources, json, sys
import kc

assert kc.__file__.startswith(sys.prefix), kc.__file__
assert (importlib.resources.files("kc") / "py.typed").is_file()
outputs = json.load(open("report.json"))["outputs"]
assert [(output["models"], output["verified"]) for output in outputs] == [("256", True)] * 5, outputs
PYTHON
  )
  echo "$kind: installed, compiled and verified"
done
