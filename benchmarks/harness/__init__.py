"""What the benchmarks and the tests share. Tests import nothing else from `benchmarks`."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
