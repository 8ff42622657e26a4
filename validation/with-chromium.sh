#!/bin/sh
# Usage: with-chromium.sh COMMAND...
# Run COMMAND, having installed Chromium if this is CI, run by root, and it is missing. Without a
# browser the test of the report's layout is skipped, and in CI it fails.
set -eu

if [ -n "${CI:-}" ] && ! command -v "${CHROMIUM:-chromium}" >/dev/null &&
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq
    apt-get install -qq -y --no-install-recommends chromium fonts-dejavu-core
fi
exec "$@"
