"""The examples in the README and the docs run, and print what the pages say.

On a page, in order and in one empty folder:

* a block whose first line is ``# NAME.EXT`` is saved under that name;
* a ``console`` block's commands are run, and each line of output that it shows must appear;
* a ``python`` block is run.
"""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from examples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def squeezed(text):
    return " ".join(text.split())


def run_command(line, cli):
    """The status and output of a symlink command, or of the few others that the pages use."""
    program, *arguments = shlex.split(line, comments=True)
    target = None
    if ">" in arguments:
        *arguments, _, target = arguments
    if program == "symlink":
        outcome = cli(*arguments)
        if target:
            Path(target).write_text(outcome.out, encoding="utf-8")
        return outcome.status, outcome.out + outcome.err
    if program == "cp":
        shutil.copy(*arguments)
        return 0, ""
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *arguments], capture_output=True, text=True, check=False)
    return done.returncode, done.stdout + done.stderr


def run_session(body, cli):
    for entry in re.split(r"^\$ ", body.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, _, shown = entry.partition("\n")
        status, output = run_command(line, cli)
        if "symlink-budget[itu]" in output and "symlink-budget[itu]" not in shown:
            pytest.skip("the itu extra is not installed")
        expected = re.search(r"# exits (\d+)", line)
        assert status == (int(expected[1]) if expected else 0), f"{line}\n{output}"
        for piece in re.split(r"\n|\.\.\.", shown):
            assert squeezed(piece) in squeezed(output.replace(os.sep, "/")), f"{line}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, cli, monkeypatch):
    monkeypatch.setenv("SYMLINK_PASSPHRASE", "a passphrase for the manual")
    names = {}
    for language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if saved := re.match(r"# ([\w/-]+\.[\w.]+)\n", body):
            path = Path(saved[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body if language == "yaml" else body[saved.end() :], encoding="utf-8")
        elif language == "console":
            run_session(body, cli)
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)(?:#[^)]*)?\)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
