"""Prints each honest frame that is doubted, each spoiled one that is not, and the counts.

python -m benchmarks.spoiled_frames [--seeds FIRST END] [--every N] [--folder DIR]
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.spoiled_frames.tally import outcomes, table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(3000, 3160))
    parser.add_argument("--every", type=int, default=2, help="each frame takes 1 spoiling in N")
    parser.add_argument("--folder", type=Path, help="keeps the records, for the next run")
    options, found = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as temporary:
        for seed in range(*options.seeds):
            for one in outcomes(seed, options.folder or Path(temporary), options.every):
                found.append(one)
                if not one.kind and one.verdict.doubts:
                    print(seed, "honest:", *sorted(one.verdict.doubts, key=str), flush=True)
                elif one.kind and (result := one.verdict.against(one.truth)) != "doubt":
                    print(seed, f"{one.name}: {result}", flush=True)
    print(table(found))


if __name__ == "__main__":
    main()
