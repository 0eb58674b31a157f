#!/usr/bin/env bash
# Installs kc into fresh environments outside the checkout, and uses it there.
# Usage, from the checkout's root: tests/installed.sh PYTHON {wheel|sdist|git}...
# `wheel` takes what `make wheels` left in dist/, or in the folder that DIST names.
set -euo pipefail
python=$1 checkout=$PWD dist=$(realpath "${DIST:-dist}") scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
shift
unset PYTHONPATH LD_LIBRARY_PATH

pip_install() { "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"; }

for kind in "$@"; do
  venv=$scratch/$kind
  "$python" -m venv "$venv"
  (
    cd "$venv"
    case $kind in
      wheel)
        # From here on there is no compiler, nor any other program of the system.
        PATH=$venv/bin
        unset CC CXX
        tag=$(python -c 'import sys; print("cp%d%d" % sys.version_info[:2])')
        pip_install --only-binary :all: --find-links "$dist" "$dist"/kc_dsop-*-"$tag"-"$tag"-*.whl ;;
      sdist)
        pip_install build
        bin/python -m build --sdist --outdir . "$checkout" >log 2>&1 || { cat log; exit 1; }
        pip_install ./*.tar.gz ;;
      git) pip_install "git+file://$checkout" ;;
      *) echo "unknown kind of package: $kind" >&2; exit 2 ;;
    esac
    bin/python -I "$checkout/tests/installed.py" "$kind" "$checkout/circuits"
  )
  echo "$kind: installed and used"
done
