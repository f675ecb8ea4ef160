"""The manual's examples work, and what it points to exists."""

import re
import shlex
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import commutepool
from tests.support.command import run_command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def tokens(page):
    for token in MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8")):
        yield token
        yield from token.children or []


def blocks(page):
    """The language of each fenced block, the word after it, and its text."""
    return [
        (*token.info.partition(" ")[::2], token.content) for token in tokens(page) if token.type == "fence"
    ]


def links(page):
    return [link for token in tokens(page) if (link := token.attrs.get("href") or token.attrs.get("src"))]


def anchors(page):
    found = list(tokens(page))
    titles = [found[at + 1].content for at, token in enumerate(found) if token.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("name", ["tutorial.md", "rosters.md", "python.md", "architecture.md"])
def test_examples_print_what_the_page_says(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace, printed, compared = {}, "", 0
    for language, label, text in blocks(ROOT / "docs" / name):
        if label == "not-run":
            continue
        if language == "text":
            assert text.strip() in printed
            compared += 1
        elif language == "csv":
            Path(label).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, name, "exec"), namespace)
        else:
            for program, command, *arguments in map(shlex.split, text.splitlines()):
                on_work_done = ["--iterations", 300] if command in ("plan", "study") else []
                assert program == "commutepool"
                assert run_command(command, *arguments, *on_work_done) == 0, capsys.readouterr().err
        printed = capsys.readouterr().out
    assert compared


@every_page
def test_links_lead_somewhere(page):
    broken = []
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if "://" not in link and not (target.exists() and (not anchor or anchor in anchors(target))):
            broken.append(link)
    assert not broken


@every_page
def test_named_source_files_and_benchmarks_exist(page):
    text = page.read_text(encoding="utf-8")
    names = re.findall(r"(?<![\w/.-])(\w[\w/]*/\w+\.(?:pyi?|[ch]pp))\b", text)
    names += [module.replace(".", "/") for module in re.findall(r"python -m (benchmarks\.\w+)", text)]
    places = [(folder, suffix) for folder in (ROOT, ROOT / "src/commutepool") for suffix in ("", ".py")]
    assert not [name for name in names if not any((at / (name + suffix)).exists() for at, suffix in places)]


@every_page
def test_commands_use_flags_that_exist(page, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    code = "\n".join(token.content for token in tokens(page) if token.type == "code_inline")
    code += "".join(f"\n{text}" for language, _, text in blocks(page) if language == "sh").replace(
        "\\\n", " "
    )
    for command, arguments in re.findall(r"^commutepool ([a-z]+)(.*)", code, re.MULTILINE):
        assert run_command(command, "--help") == 0
        known = re.findall(r"--[\w-]+", capsys.readouterr().out)
        assert set(re.findall(r"--[\w-]+", arguments)) <= set(known)


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(ROOT / "README.md"))


def test_the_python_page_covers_every_public_name():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert not [name for name in commutepool.__all__ if not re.search(rf"`{name}\b", text)]


def test_every_flag_of_plan_is_listed(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert run_command("plan", "--help") == 0
    listed = re.findall(r"--[\w-]+", (ROOT / "docs" / "flags.md").read_text(encoding="utf-8"))
    flags = re.findall(r"^\W{0,8}(--[\w-]+)", capsys.readouterr().out, re.MULTILINE)
    assert "--flex" in flags
    assert set(flags) - {"--help", *listed} == set()
