"""Replays the tutorial, and deploys each of its changes to databases that are in use.

    changes.py PAGE FOLDER

After each step that writes a migration, the previous build leaves commands in the queue and the new
one takes over: on SQLite, and on LADEWORK_TEST_POSTGRES if that is set.
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path
from typing import Any

from replay import Broken, Reader, follow

# Each migration, and whether the build before it may go on.
CHANGES = {
    "renewals": True,
    "reader": False,
    "lost": False,
    "longer_barcodes": False,
    "earlier_periods": True,
    "no_count": False,
}
SHORTEST_BARCODE = 5


def require(holds: bool, what: object) -> None:
    if not holds:
        raise Broken(str(what))


class Site:
    """A database, and what it should hold."""

    def __init__(self, location: str) -> None:
        self.location = location
        self.books: dict[str, str] = {}
        self.returned: set[str] = set()
        self.dead = 0

    def call(self, program: Path, *arguments: str, lines: str = "") -> subprocess.CompletedProcess[str]:
        command = [str(program), "--db", self.location, *arguments]
        return subprocess.run(command, input=lines, capture_output=True, text=True, check=False)

    def answer(self, program: Path, *arguments: str) -> Any:
        ran = self.call(program, *arguments, "--json")
        require(ran.returncode in (0, 1), ran)
        return json.loads(ran.stdout)

    def sql(self, query: str) -> list[str]:
        if "://" in self.location:
            return subprocess.check_output(["psql", self.location, "-XAtc", query], text=True).split()
        with closing(sqlite3.connect(self.location)) as connection:
            return [str(row[0]) for row in connection.execute(query)]

    def enqueue(self, program: Path, command: str, payload: dict[str, Any]) -> None:
        line = json.dumps({"command": command, "payload": payload})
        ran = self.call(program, "enqueue", "-", lines=line)
        require(ran.returncode == 0, ran)

    def lend(self, program: Path, book: str) -> str:
        key = f"L-{len(self.books) + self.dead}"
        period = {"start": "2025-03-01T10:00:00Z", "due": "2999-03-01T10:00:00Z"}
        loan = {"loan_id": key, "book": book, "borrower": f"{key.lower()}@example.org", "period": period}
        self.enqueue(program, "LendBook", loan)
        self.books[key] = book
        return key

    def open(self, program: Path) -> None:
        for book in ("B-1", "B-22", "B-333", "B-4444"):
            self.lend(program, book)
        require(self.answer(program, "work", "--drain")["done"] == 4, "the first loans were not made")

    def deploy(self, name: str, old: Path, new: Path) -> None:
        changes = list(CHANGES)
        is_strict = changes.index(name) >= changes.index("longer_barcodes")
        back = max(key for key, book in self.books.items() if len(book) >= SHORTEST_BARCODE and key not in self.returned)
        self.enqueue(old, "ReturnBook", {"loan_id": back})
        self.returned.add(back)
        self.lend(old, "B-55555")
        if name == "longer_barcodes":
            del self.books[self.lend(old, "B-6")]
            self.dead += 1

        migrations = "SELECT count(*) FROM ladework_migrations"
        before, problems = self.sql(migrations), self.answer(new, "check")["problems"]
        require(self.sql(migrations) == before, "check ran the migration")
        predicted = {it["key"] for it in problems if it["kind"] == "loan"}
        commands = {it["key"] for it in problems if it["kind"] != "loan"}

        worked = self.call(new, "work", "--drain")
        require("differs from the mappings" not in worked.stderr, worked)
        failing = set()
        for key, book in self.books.items():
            ran = self.call(new, "ask", "GetLoan", json.dumps({"loan_id": key}))
            if ran.returncode != 0:
                failing.add(key)
                continue
            loan, status = json.loads(ran.stdout), "returned" if key in self.returned else "open"
            require((loan["book"], loan["status"]) == (book, status), loan)
        short = {key for key, book in self.books.items() if is_strict and len(book) < SHORTEST_BARCODE}
        require(predicted == failing == short, f"check named {predicted}, and {failing} fail")

        queue = self.answer(new, "queue", "stats")
        require((queue["pending"], queue["scheduled"]) == (0, len(self.books)), queue)
        require(queue["dead"] == len(commands) == self.dead, (queue, problems))
        reader = "borrower" if name == "renewals" else "reader"
        rows = self.sql(f"SELECT id || ',' || book || ',' || {reader} FROM loans")
        wanted = {f"{key},{book},{key.lower()}@example.org" for key, book in self.books.items()}
        require(set(rows) == wanted, rows)

        again = self.call(old, "ask", "GetLoan", json.dumps({"loan_id": back}))
        refuses = again.returncode == 3 and "from a newer release" in again.stderr
        require(again.returncode == 0 if CHANGES[name] else refuses, again)


class Deployer(Reader):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.previous = folder / "previous-build"
        self.deployed: list[str] = []
        self.sites = [Site(str(folder / "in-use.db"))]
        if server := os.environ.get("LADEWORK_TEST_POSTGRES"):
            self.sites.append(Site(f"{server.rsplit('/', 1)[0]}/changes_{uuid.uuid4().hex}"))

    def run(self, how: str, script: str) -> None:
        super().run(how, script)
        if "migration new " not in script:
            return
        name = script.split("migration new ")[1].split()[0]
        subprocess.run(["cargo", "build", "--quiet", "--bin", "library"], cwd=self.folder, check=True)
        program = Path(os.environ.get("CARGO_TARGET_DIR", self.folder / "target")) / "debug/library"
        for site in self.sites:
            if self.previous.exists():
                site.deploy(name, self.previous, program)
            else:
                site.open(program)
        self.deployed.append(name)
        shutil.copy(program, self.previous)


if __name__ == "__main__":
    deployer = Deployer(Path(sys.argv[2]))
    follow(Path(sys.argv[1]), deployer)
    if deployer.deployed[1:] != list(CHANGES):
        sys.exit(f"the page has the migrations {deployer.deployed}")
