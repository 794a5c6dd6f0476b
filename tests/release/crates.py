"""Lists the workspace's crates for tests/release.sh.

crates.py features   each toolkit crate that has features: with none, then with each
crates.py packaged   each crate that is packaged, with its version; fails on missing metadata
"""

import json
import subprocess
import sys
from typing import Any

METADATA = ["description", "license", "rust_version", "readme", "keywords", "categories"]


def packages() -> list[dict[str, Any]]:
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    found = json.loads(subprocess.check_output(command))["packages"]
    return [package for package in found if package["publish"] != []]


def main(what: str) -> None:
    for package in packages():
        name = package["name"]
        is_toolkit = name.startswith("ladework")
        if what == "packaged":
            if is_toolkit and (missing := [key for key in METADATA if not package[key]]):
                sys.exit(f"{name} has no {', '.join(missing)}")
            print(name, package["version"])
        elif is_toolkit and package["features"]:
            for feature in ["", *package["features"]]:
                if feature != "default":
                    print(name, feature)


if __name__ == "__main__":
    main(sys.argv[1])
