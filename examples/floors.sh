#!/usr/bin/env bash
# Draws the figure of the README: a designed code, the paper's c3 and a PEG code of the same size, under sum-product on
# the BSC. Writes the results and floors.html to the current directory. Takes a few minutes.
set -euo pipefail
trapfree=${TRAPFREE:-trapfree}

"$trapfree" generate peg --n 530 --m 157 --out PEG.alist
results=()
for code in low-533 c3 PEG.alist; do
  "$trapfree" floor "$code" --target-fer 1e-12 --work-seconds 30 --out "$code.json"
  results+=("$code.json")
done
"$trapfree" report "${results[@]}" --title 'Three codes of rate 0.70' --out floors.html
