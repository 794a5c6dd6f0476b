"""Follows a page of the manual in an empty folder, and prints the folder that it ended in.

    replay.py PAGE FOLDER

A comment on the line before a fenced block says what to do with the block:

    <!-- run -->            run it in bash; a `cd` carries over
    <!-- run: exits 1 -->   the same, and it must end with that code
    <!-- run: postgres -->  the same, with a new database of LADEWORK_TEST_POSTGRES as DATABASE_URL
    <!-- prints -->         each line is in the last run's output; `...` matches anything
    <!-- file: PATH -->     write it
    <!-- append: PATH -->   add it at the end, after an empty line
    <!-- edit: PATH -->     apply it as a diff; `@@` parts its hunks, whose old text occurs once
"""

import os
import re
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

STEP = re.compile(r"^<!-- (\w+)(?:: (.+?))? -->\n+```.*\n((?:.*\n)*?)```$", re.MULTILINE)


class Broken(Exception):
    """A step did not do what the page says."""


class Reader:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.output: str | None = ""
        self.database = f"tutorial_{uuid.uuid4().hex}"

    def run(self, how: str, script: str) -> None:
        environment = dict(os.environ)
        if how == "postgres":
            server = environment.get("LADEWORK_TEST_POSTGRES")
            if not server:
                print("skipped a step that needs tests/services.sh", file=sys.stderr)
                self.output = None
                return
            environment["DATABASE_URL"] = f"{server.rsplit('/', 1)[0]}/{self.database}"
        expected = 0 if how in ("", "postgres") else int(how.removeprefix("exits "))
        with tempfile.NamedTemporaryFile("r") as last:
            ran = subprocess.run(
                ["bash", "-euo", "pipefail", "-c", f"trap 'pwd >\"$0\"' EXIT\n{script}", last.name],
                cwd=self.folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                check=False,
            )
            self.folder = Path(last.read().rstrip("\n"))
        self.output = ran.stdout
        if ran.returncode != expected:
            raise Broken(f"it ended with {ran.returncode}, not {expected}:\n{ran.stdout}")

    def prints(self, _: str, lines: str) -> None:
        if self.output is None:
            return
        # JSON is indented on a terminal and not in a pipe, so white space does not count.
        output = "".join(self.output.split())
        for line in lines.splitlines():
            if not re.search(".*".join(map(re.escape, "".join(line.split()).split("..."))), output):
                raise Broken(f"{line!r} is not in:\n{self.output}")

    def file(self, path: str, text: str) -> None:
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(text)

    def append(self, path: str, text: str) -> None:
        self.file(path, (self.folder / path).read_text() + "\n" + text.lstrip("\n"))

    def edit(self, path: str, diff: str) -> None:
        for hunk in diff.split("@@\n"):
            self.apply(path, hunk.splitlines())

    def apply(self, path: str, lines: list[str]) -> None:
        old = "".join(line[1:] + "\n" for line in lines if not line.startswith("+"))
        new = "".join(line[1:] + "\n" for line in lines if not line.startswith("-"))
        text = (self.folder / path).read_text()
        if text.count(old) != 1:
            raise Broken(f"the old text occurs {text.count(old)} times in:\n{text}")
        self.file(path, text.replace(old, new))


def follow(page: Path, reader: Reader) -> None:
    text = page.read_text()
    actions = {
        action.__name__: action
        for action in (reader.run, reader.prints, reader.file, reader.append, reader.edit)
    }
    steps = list(STEP.finditer(text))
    if not steps or len(steps) != len(re.findall(r"^\s*<!--", text, re.MULTILINE)):
        sys.exit(f"{page} has no steps, or a comment that is not one")
    for step in steps:
        action, argument, block = step.groups("")
        line = text.count("\n", 0, step.start()) + 1
        try:
            actions[action](argument, block)
        except (Broken, KeyError, OSError, ValueError) as why:
            sys.exit(f"{page}:{line}: {action} {argument}: {why}")
    print(reader.folder)


if __name__ == "__main__":
    follow(Path(sys.argv[1]), Reader(Path(sys.argv[2])))
