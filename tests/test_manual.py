"""The examples of the manual are run as they stand."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

from bnb.cli import main

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{name}.md" for name in ("api", "certifying", "rules"))]
)
def test_python_examples_print_what_they_show(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried and not failed


def test_the_readmes_commands_run_and_the_first_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    readme = (ROOT / "README.md").read_text("utf-8")
    scripts = "".join(re.findall(r"```sh\n(.*?)```", readme, re.DOTALL))
    commands = re.findall(r"solve-exact (.*)", scripts)
    assert len(commands) > 1
    assert [main(command.split()) for command in commands] == [0] * len(commands)
    assert re.findall(r"```text\n(.*?)```", readme, re.DOTALL)[0] in capsys.readouterr().out


def test_the_tutorials_commands_print_the_sentences_that_it_shows(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    steps = re.findall(r"```console\n\$ solve-exact (.*?)\n(.*?)```", page, re.DOTALL)
    assert len(steps) == 3
    for command, shown in steps:
        assert main(command.split()) == 0
        sentences = {line for line in shown.splitlines() if line[:1].isupper()}
        assert sentences and sentences <= set(capsys.readouterr().out.splitlines())


def test_every_link_of_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                slugs = {
                    re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
                }
                assert anchor in slugs, f"{page.name}: {file}#{anchor}"
