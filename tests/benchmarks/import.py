#!/usr/bin/env python3
"""Times `shop import orders` on generated files, and measures its peak memory.

    cargo build --release
    tests/benchmarks/import.py target/release/shop

Exits with 1 if a run takes 300 MB or more, or a row takes twice as long in the largest file as
in the smallest.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HEADER = (
    "Order Number,Order Date,Paid At,Currency,Email,SKU,Product,Qty,Unit Price,"
    "Recipient,Address,City,Zip,Country\n"
)
MEMORY_LIMIT_MB = 300
SLOWDOWN_LIMIT = 2


@dataclass(frozen=True)
class Run:
    rows: int
    seconds: float
    cpu_seconds: float
    peak_mb: float


def write_orders(path: Path, orders: int, lines: int) -> None:
    """Writes every order's first line, then every second line, so no order's rows are adjacent."""
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for line in range(lines):
            for order in range(orders):
                day = f"{order % 28 + 1:02}/03/2026"
                file.write(
                    f"W-{order},{day} 09:15,{day} 09:16,EUR,buyer{order}@example.com,"
                    f'TEA-{(order + line) % 500},"Tea, 250 g",{line + 1},{order % 90 + 1}.50,'
                    f"Shop {order},Marktstraße {order % 200 + 1},Dresden,01067,Germany\n"
                )


def measure(shop: str, rows: int, lines: int) -> Run:
    orders = rows // lines
    with tempfile.TemporaryDirectory() as folder:
        file, database = Path(folder, "orders.csv"), Path(folder, "shop.db")
        write_orders(file, orders, lines)
        command = [shop, "--db", str(database), "import", "orders", str(file), "--json"]
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
            start = time.monotonic()
            process = subprocess.Popen(command, stdout=output, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - start
            output.seek(0)
            log.seek(0)
            if status != 0 or json.load(output)["imported"] != orders:
                sys.exit(f"not all {orders} orders were imported:\n{log.read(2000).decode()}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(orders * lines, seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def main() -> int:
    parser = argparse.ArgumentParser(description="Times `shop import orders`.")
    parser.add_argument("shop", help="a release build of the shop program")
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--lines", type=int, default=2, help="rows per order (default: 2)")
    options = parser.parse_args()

    print("| Rows | Orders | Seconds | CPU seconds | Peak memory |\n|---|---|---|---|---|")
    runs: list[Run] = []
    for rows in sorted(options.rows):
        run = measure(options.shop, rows, options.lines)
        runs.append(run)
        print(
            f"| {run.rows:,} | {run.rows // options.lines:,} | {run.seconds:.1f} "
            f"| {run.cpu_seconds:.1f} | {run.peak_mb:.0f} MB |",
            flush=True,
        )
    size, duration = runs[-1].rows / runs[0].rows, runs[-1].seconds / runs[0].seconds
    print(f"\n{size:.0f} times the rows took {duration:.1f} times as long.")
    too_big = any(run.peak_mb >= MEMORY_LIMIT_MB for run in runs)
    return int(too_big or duration >= size * SLOWDOWN_LIMIT)


if __name__ == "__main__":
    sys.exit(main())
