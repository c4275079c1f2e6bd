"""Measure Perennial on PostgreSQL, and check what it did. docs/performance.md has the method."""

import argparse
import sys
from importlib import import_module

PARTS = ("run", "scale", "slow_gateway", "nothing_due", "importing", "back_office")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"by default, all of: {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part named {', '.join(unknown)}")
    for part in parts:
        sys.stdout.write(f"\n{part}\n")
        for name, figure in import_module(f"tests.benchmarks.{part}").measure():
            places = 0 if figure >= 100 else 2 if figure >= 0.1 else 3
            sys.stdout.write(f"  {name:<72}{figure:>12,.{places}f}\n")
            sys.stdout.flush()


if __name__ == "__main__":
    main()
