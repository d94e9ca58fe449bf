"""Folders of specs: which files are built, the index, workers and watching."""

import json
import multiprocessing
import os
from pathlib import Path

import pytest
from pytest import approx
from report_kit import text_of
from revisions_kit import TINY, contents, edit, edited, write

from symlink.building import job, pool, watching
from symlink.building.ledger import LEDGER
from symlink.building.request import Request

QUICK = ("--format", "json", "--jobs", "1")
VARIANT = "include: a.yaml\nlinks: {down: {cn0: 66 dBHz}}\n"


def index():
    return " ".join(text_of(Path("build/index.html").read_text(encoding="utf-8")).split())


def test_which_files_of_a_folder_are_specs(cli):
    write("a.yaml", "include: common.yaml\n" + edited(TINY, ("required_ebn0: 4 dB", "include: modem.yml")))
    write("variant.yml", VARIANT)
    write("common.yaml", "symlink: 1\nterms: {allowance: 1 dB}\n")
    write("modem.yml", "required_ebn0: 4 dB\n")
    write("compose.yaml", "include: [other.yaml]\nservices:\n  tool:\n    symlink: 1\n")
    write(".draft.yaml", TINY)
    write("old/b.yaml", TINY)
    for state in ("built", "up to date"):
        outcome = cli("build", *QUICK)
        assert (outcome.status, f"2 specs in build: 2 {state}." in outcome.out) == (0, True), outcome.err
        assert "common.yaml: left out, since a.yaml includes it" in outcome.out
    assert set(contents()) == {"a.json", "variant.json", "index.html", LEDGER}
    Path("build", LEDGER).unlink()
    assert cli("build", *QUICK, "--check").status == 0


def test_an_included_spec_that_breaks_is_not_passed_off_as_a_part(cli):
    write("a.yaml", TINY)
    write("variant.yaml", VARIANT)
    cli("build", *QUICK)
    edit("a.yaml", ("71 dBHz", "71"))
    outcome = cli("build", *QUICK)
    assert (outcome.status, "a.yaml:5: down.cn0" in outcome.err) == (2, True)


def test_a_spec_with_no_version_gets_an_answer(cli):
    write("a.yaml", edited(TINY, ("symlink: 1\n", "")))
    assert "the format version is missing" in cli("build").err


def test_no_spec(cli):
    assert "symlink init" in cli("build").err
    write("specs/a.yaml", TINY)
    assert "Did you mean symlink build specs?" in cli("build").err


def test_names_that_would_clash(cli):
    for name in ("x/a.yaml", "y/A.yaml", "index.yaml"):
        write(name, TINY)
    assert "would both be written" in cli("build", "x", "y").err
    assert "index of margins" in cli("build", "x", "index.yaml").err
    assert "one file cannot be the baseline" in cli("build", "x", "index.yaml", "--baseline", "y/A.yaml").err
    assert not Path("build").exists()
    assert cli("build", "x/*.yaml", "y/../x/a.yaml", *QUICK).out.count("built") == 1


def test_workers_carry_on_past_a_bad_spec(cli):
    write("specs/a.yaml", TINY)
    write("specs/b.yaml", edited(TINY, ("71 dBHz", "71 kg")))
    write(
        "specs/c.yaml",
        edited(TINY, ("71 dBHz", "60 dBHz"), ("Tiny link", "<b>Weak</b>, classification: INTERNAL")),
    )
    outcome = cli("build", "specs", "--format", "json", "--jobs", "2", "--json")
    assert (outcome.status, multiprocessing.active_children()) == (2, [])
    assert "b.yaml:5: down.cn0" in outcome.err
    specs = outcome.json["specs"]
    assert (specs["c"]["terms"]["down.margin"]["value"], list(specs["b"])) == (approx(-4), ["error"])
    assert json.loads(contents()["a.json"]) == specs["a"]
    for words in ("7.00", "−4.00", "b.yaml: not built", "<b>Weak</b>"):
        assert words in index()
    assert b'<p class="banner head">INTERNAL' in contents()["index.html"]


def test_the_index_follows_each_later_build(cli):
    write("a.yaml", TINY)
    write("b #2.yaml", edited(TINY, ("71 dBHz", "72 dBHz")))
    cli("build", *QUICK)
    assert b'href="b%20%232.json"' in contents()["index.html"]
    edit("a.yaml", ("71 dBHz", "73 dBHz"))
    cli("build", "a.yaml", *QUICK)
    assert ["9.00" in index(), "8.00" in index(), "7.00" in index()] == [True, True, False]
    Path("b #2.yaml").unlink()
    assert cli("build", *QUICK, "--check", "--json").json["stale"].keys() == {"build/index.html"}
    cli("build", *QUICK)
    assert "8.00" not in index()


def test_somebody_elses_index_is_kept(cli):
    write("specs/a.yaml", TINY)
    write("site/index.html", "Welcome")
    assert cli("build", "specs", "-o", "site", *QUICK).status == 2
    assert contents("site")["index.html"] == b"Welcome"


def test_a_fault_of_ours_costs_only_its_own_spec(cli, monkeypatch):
    write("a.yaml", TINY)
    write("b.yaml", TINY)
    monkeypatch.delenv("SYMLINK_DEBUG")
    monkeypatch.setattr(job, "_render", lambda job, *_: job.spec.stem == "b" or 1 / 0)
    outcome = cli("build", *QUICK)
    assert (outcome.status, "a.yaml: symlink has a fault" in outcome.err, "b.json" in contents()) == (
        70,
        True,
        True,
    )


class Fatal:
    """Ends the process that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_dead_worker_costs_only_its_own_spec(cli):
    write("b.yaml", TINY)
    jobs = [job.Job(Request(), Path("a.yaml"), (), Fatal()), job.Job(Request(), Path("b.yaml"), ("json",))]
    assert {each.spec.stem: product.state for each, product in pool.run_jobs(jobs, 2)} == {
        "a": "fault",
        "b": "built",
    }


def test_watch_builds_after_each_save(cli, monkeypatch):
    """Each save is made while the command sleeps; the sleep after it is the wait for the editor to finish."""
    write("a.yaml", edited(TINY, ("required_ebn0: 4 dB", "include: parts/modem.yaml")))
    saves = [
        lambda: write("parts/modem.yaml", "required_ebn0: 4 dB\n"),
        lambda: edit("parts/modem.yaml", ("4 dB", "4")),
        lambda: write("parts/modem.yaml", "required_ebn0: 5 dB\n"),
        lambda: write("b.yaml", TINY),
    ]
    steps = iter([step for save in saves for step in (lambda: None, save, lambda: None)])

    def sleep(_seconds):
        if (step := next(steps, None)) is None:
            raise KeyboardInterrupt
        step()

    monkeypatch.setattr(watching.time, "sleep", sleep)
    outcome = cli("build", *QUICK, "--watch")
    assert (outcome.status, outcome.out.count("Watching for changes")) == (130, 5)
    assert [line.split()[1] for line in outcome.out.splitlines() if "down.margin" in line] == [
        "7.00",
        "6.00",
        "7.00",
    ]
    assert "there is no file" in outcome.err
    assert "has no unit" in outcome.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spec_is_found_however_it_was_saved(cli, encoding):
    Path("A.YAML").write_bytes(TINY.replace("\n", "\r\n").encode(encoding))
    assert "7.00 dB" in cli("build", *QUICK).out


def test_a_mistaken_command_leaves_sound_margins_in_the_index(cli):
    write("a.yaml", TINY)
    write("b.yaml", TINY)
    cli("build", *QUICK)
    before = contents()
    assert cli("build", *QUICK, "--case", "none").status == 2
    assert contents() == before
    edit("a.yaml", ("71 dBHz", "71"))
    write("build/b.json", "{}")
    cli("build", *QUICK, "--case", "none")
    assert ("a.yaml: not built" in index(), "b.yaml: not built" in index()) == (True, True)
