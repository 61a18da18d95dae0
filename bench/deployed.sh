#!/usr/bin/env bash
# Times the codes and decoders that are deployed, on one thread, beside an earlier release and AFF3CT in the same run.
# Usage: bench/deployed.sh MATRICES RELEASE [AFF3CT]
# MATRICES holds the public files named below, in itself or in ../more-matrices; RELEASE is the program of that release.
set -euo pipefail
# shellcheck source=bench/common.sh
source "$(dirname "$0")/common.sh"
matrices=$1 release=$2 aff3ct=${3:-}
hardware=(--decoder min-sum --offset 0.5 --bits 6 --posterior-bits 8)

# rate PROGRAM FRAMES OPTION…: prints thousands of frames a second, without the start-up, and the FER.
rate() {
  local program=$1 count=$2 start_up
  shift 2
  local line=("$program" simulate "$scratch/code.json" --channel awgn --schedule layered --iterations 20 --max-errors 1e12 --threads 1 --json --quiet "$@")
  timed "${line[@]}" --max-frames 1
  start_up=$cpu
  fastest "${line[@]}" --max-frames "$count"
  printf '%9.1f (FER %.1e)' "$(calc "$count / ($cpu - $start_up) / 1000")" "$(field '.points[0].fer')"
}

# peer FRAMES POINT OPTION…: the same for AFF3CT. It cannot puncture a plain matrix, so all bits are sent.
peer() {
  local count=$1 start_up
  local line=("$aff3ct" -C LDPC --dec-h-path "$scratch/code.alist" -K "$k" --src-type AZCW --sim-coded -t 1 --ter-freq 0 --no-colors
    --chn-implem FAST --mdm-implem FAST -m "$2" -M "$2" -e 100000000 -i 20 --dec-simd INTER "${@:3}")
  timed "${line[@]}" -n 1
  start_up=$cpu
  fastest "${line[@]}" -n "$count"
  grep -v '^#' "$scratch/out" | awk -F '[|][|]' -v cpu="$(calc "$cpu - $start_up")" \
    'NF > 2 { split($2, f, "|"); printf "%9.1f (FER %.1e)", f[1] / cpu / 1000, f[5] }'
}

# decoding CODE POINT FRAMES OFFSET: an OFFSET of 0 means sum-product. The others get a quarter of the frames.
decoding() {
  local options=(--points "$2") fixed=(--qnt-implem FAST --dec-implem OMS)
  (($4 == 0)) || options+=("${hardware[@]:0:2}" --offset "$(calc "$4 / 2")" "${hardware[@]:4}")
  "$trapfree" convert "$1" "$scratch/code.json" --puncture none --quiet >/dev/null
  timed "$trapfree" convert "$scratch/code.json" "$scratch/code.alist" --json
  k=$(field .k)
  printf '%s at %s dB, thousands of frames a second\n' "${1##*/}" "$2"
  printf '  trapfree        %s\n  with AVX2       %s\n' "$(rate "$trapfree" "$3" "${options[@]}")" "$(rate "$trapfree" $(($3 / 2)) "${options[@]}" --vector-target avx2)"
  printf '  the release     %s\n' "$(rate "$release" $(($3 / 4)) "${options[@]}")"
  [[ -n $aff3ct ]] || return 0
  if (($4 == 0)); then
    printf '  AFF3CT          %s\n' "$(peer $(($3 / 8)) "$2" -D BP_HORIZONTAL_LAYERED --dec-implem SPA)"
    return 0
  fi
  printf '  AFF3CT, 8 bits  %s\n' "$(peer $(($3 / 4)) "$2" "${fixed[@]}" -D BP_HORIZONTAL_LAYERED -p 8 --qnt-bits 6 --qnt-dec 1 --dec-off "$4")"
  printf '  AFF3CT, 16 bits %s\n' "$(peer $(($3 / 4)) "$2" "${fixed[@]}" -D BP_HORIZONTAL_LAYERED_LEGACY -p 16 --qnt-bits 8 --qnt-dec 2 --dec-off $((2 * $4)))"
}

# against ARGUMENT…: one run of each program, which for a census must count the same.
against() {
  local ours counts
  timed "$trapfree" "$@" --threads 1 --json --quiet
  ours=$cpu counts=$(field '.types // .girth')
  printf '%s\n  %.2f s and %d MB' "${*//$matrices\//}" "$cpu" "$memory"
  timed "$release" "$@" --threads 1 --json --quiet
  printf '; the release %.2f s, %.1f times as long, %s\n' "$cpu" "$(calc "$cpu / $ours")" \
    "$([[ $counts == "$(field '.types // .girth')" ]] && echo 'the same counts or girth' || echo 'OTHER COUNTS OR GIRTH')"
}

if [[ ${ONLY:-decoding} == decoding ]]; then
  decoding wimax-576-288 3 2000000 1
  decoding wifi-648-540 4.5 2000000 1
  decoding "$matrices/10GBPS-ETHERNET_1723_2048.alist" 3.9 400000 2
  decoding "$matrices/../more-matrices/DVB-S2_64800x32400.alist" 1.2 4096 1
  decoding nr-bg1-384 1.2 8192 1
  decoding wimax-576-288 3 400000 0
fi
[[ ${ONLY:-searches} == searches ]] || exit 0
against census "$matrices/PEGReg504x1008.alist" --max-a 12 --max-b 4
against census "$matrices/WIFI_540_648.alist"
against census "$matrices/4376.282.4.9598.alist"
against generate peg --n 20000 --row-weight 6 --out "$scratch/peg.alist"
for line in 'peg --n 200000 --row-weight 6' 'peg --n 20000 --m 10000 --column-weights 2:0.48,3:0.3,4:0.08,15:0.14' 'random --n 1000000 --row-weight 6'; do
  # shellcheck disable=SC2086 # The line is a list of options.
  timed "$trapfree" generate $line --out "$scratch/long.alist" --json
  printf 'generate %s\n  %.2f s and %d MB, girth %d\n' "$line" "$cpu" "$memory" "$(field .girth)"
done
