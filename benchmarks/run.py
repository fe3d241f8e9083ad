"""Runs every benchmark, or those named, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

from corpora import DATA

ARGUMENTS = {
    **{name: [] for name in ("matching", "serving", "loading", "scale", "import_growth", "lookup", "subjects")},
    **{name: [] for name in ("training_growth", "expansion", "false_swaps", "reconciliation", "records")},
    "alignment": [],
    "trained_linking": ["100000"],
    "log_growth": ["1000000"],
    "pages": [DATA / "thesauri/mesh.ttl.gz"],
    "profiles": [DATA / "records/zaguan-3000.xml.gz"],
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - ARGUMENTS.keys():
        sys.exit(f"The benchmarks are: {', '.join(ARGUMENTS)}.")
    failed = []
    for name in sys.argv[1:] or ARGUMENTS:
        print(f"\n## {name}\n", flush=True)
        if subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py"), *ARGUMENTS[name]]).returncode:
            failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}." if failed else 0)
