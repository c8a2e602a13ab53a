#!/usr/bin/env bash
# Install the wheel, then the git URL, into a clean environment, and use it read-only from elsewhere.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"

"$repository/.venv/bin/python" -m venv clean
pip=(clean/bin/python -m pip --quiet)
"${pip[@]}" wheel --no-deps --wheel-dir dist "$repository"
"${pip[@]}" install --constraint "$repository/requirements.txt" dist/*.whl

# Root ignores file permissions unless it gives that power up.
limited=(env "XDG_CACHE_HOME=$scratch/cache")
[ "$(id -u)" != 0 ] || limited+=(setpriv --bounding-set=-dac_override --inh-caps=-dac_override)
dfpfa=("${limited[@]}" clean/bin/dfpfa)

chmod -R a-w clean
"${dfpfa[@]}" init mine.yml --example d-band
"${dfpfa[@]}" simulate mine.yml --scheme d-fpfa --plot design.png
"${dfpfa[@]}" run power --scenario mine.yml --trials 2 --out results
"${dfpfa[@]}" figures --out figures >/dev/null
"${dfpfa[@]}" claims | tail -n 2
test -s design.png -a -s figures/fig14.pdf
test -z "$(find clean -name '*.nbi')"  # the compiled code went to the user's cache

chmod -R u+w clean
"${pip[@]}" install --no-deps --force-reinstall "git+file://$repository"
"${dfpfa[@]}" simulate mine.yml --scheme aosa-ps
"${dfpfa[@]}" claims --json >/dev/null
