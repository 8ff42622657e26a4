#!/bin/sh
# Usage: with-r.sh PYTHON WHAT COMMAND...
# Run COMMAND once R, its packages and a fitting rpy2 are in place. Root installs what is missing.
# Anyone else is told what to install and that WHAT did not run, which in CI is a failure.
set -eu
python=$1
what=$2
shift 2

packages="survival gmp Rmpfr broom lintr boot MASS mgcv codetools reticulate"
debian="r-base-core $(printf 'r-cran-%s ' $packages | tr '[:upper:]' '[:lower:]')"

r_is_ready() {
    command -v Rscript >/dev/null &&
        Rscript -e 'quit(status = length(find.package(commandArgs(TRUE), quiet = TRUE)) <
            length(commandArgs(TRUE)))' $packages
}

if ! r_is_ready && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq
    apt-get install -qq -y --no-install-recommends $debian
fi

if ! r_is_ready; then
    echo "$what did not run: it needs R with the packages $packages." >&2
    echo "On Debian or Ubuntu: sudo apt-get install --no-install-recommends $debian" >&2
    [ -z "${CI:-}" ]
    exit
fi

# rpy2 3.6 installs on any R, but calls R_getVar, which came with R 4.5.
rpy2=$(Rscript -e 'cat(if (getRversion() < "4.5") "rpy2==3.5.17" else "rpy2>=3.6")')
# In ABI mode rpy2 needs neither a compiler nor the headers of the libraries that R links to.
export RPY2_CFFI_MODE=ABI
pip() { "$python" -m pip --quiet --disable-pip-version-check "$@"; }
# 3.6 comes as three distributions in one folder, and pip would replace only the first.
if [ "$rpy2" = "rpy2==3.5.17" ] && pip show rpy2-rinterface rpy2-robjects 2>/dev/null; then
    pip uninstall --yes rpy2 rpy2-rinterface rpy2-robjects
fi
pip install "$rpy2"
exec "$@"
