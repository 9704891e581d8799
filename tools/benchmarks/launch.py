"""launch.py REPORT COMMAND... runs a command, and writes what it used to REPORT as JSON.

A child's peak memory starts from its parent's, so the parent must be as small as this one.
"""

import json
import os
import sys
import time

_MAXRSS_PER_MEGABYTE = 1 << 20 if sys.platform == "darwin" else 1 << 10  # bytes there, else KB


def main(report: str, *command: str) -> None:
    began = time.perf_counter()
    _, status, resources = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    usage = {
        "seconds": time.perf_counter() - began,
        "cpu_seconds": resources.ru_utime + resources.ru_stime,
        "megabytes": resources.ru_maxrss / _MAXRSS_PER_MEGABYTE,
    }
    with open(report, "w", encoding="utf-8") as file:
        json.dump(usage, file)
    sys.exit(status != 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
