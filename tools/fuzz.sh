#!/usr/bin/env bash
# Fuzzes the readers, with the C++ core under the address and undefined-behaviour sanitizers.
#   tools/fuzz.sh [SECONDS] [libFuzzer options]
# Needs clang and its runtime (Debian: clang libclang-rt-dev). Findings go to build/fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build/fuzz
python3 -m venv "$work/venv"
flags="-g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=vptr,function"
CXX=clang++ CXXFLAGS="$flags -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" \
  "$work/venv/bin/pip" install --quiet atheris --editable ".[speech,serve]" -Ccmake.build-type=RelWithDebInfo \
  -Cinstall.strip=false

# Atheris ships the sanitizers' runtime together with the libFuzzer that it drives.
runtime=$("$work/venv/bin/python" -c 'import atheris; print(atheris.path())')
LD_PRELOAD="$runtime/asan_with_fuzzer.so $(clang++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0 OPENBLAS_NUM_THREADS=1 \
  "$work/venv/bin/python" tools/fuzz.py "$work/corpus" -artifact_prefix="$work/" \
  -max_total_time="${1:-300}" -max_len=1024 -timeout=10 -rss_limit_mb=3000 "${@:2}"
