"""The manual shows what weylcub does. Its Python examples run as doctests."""

import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest

import weylcub as wc
from tests.writing.test_latex import compiled, needs_tex
from weylcub import plots
from weylcub.base.choices import TableKind

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
PAGES = [page for page in PAGES if "generated" not in page]
REFUTED = re.compile("Refuted|: refuted:")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_commands(cli, source):
    for block in re.findall(r"```console\n(.*?)```", source, re.S):
        for command, shown in re.findall(r"^\$ weylcub (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            status = 2 if shown.startswith("weylcub:") else int(bool(REFUTED.search(shown)))
            output = cli("", *shlex.split(command, comments=True), status=status)
            for line in shown.splitlines():
                assert line == "..." or line in output, f"{command}\n{output}"


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=pytest.mark.slow) if "gallery" in page else page for page in PAGES],
)
def test_the_commands_run_and_print_what_is_shown(cli, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/draft.tex", tmp_path / "docs")
    run_commands(cli, text_of(page))


def test_the_draft_that_is_shown_is_the_one_that_is_reviewed():
    assert text_of("docs/draft.tex") in text_of("docs/how-to/check-a-formula.md")


@pytest.mark.parametrize("page", PAGES)
def test_links_and_pictures_lead_somewhere_in_the_repository(page):
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', text_of(page)):
        assert ((ROOT / page).parent / link).exists(), link


@needs_tex
def test_the_manuscript_of_the_tutorial_compiles_to_one_page(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tutorial = text_of("docs/tutorial.md")
    run_commands(cli, tutorial[tutorial.index("## An algebra that the paper lacks") :])
    assert compiled(tmp_path, re.search(r"```latex\n(.*?)```", tutorial, re.S)[1]) == 1
    assert "undefined" not in (tmp_path / "paper.log").read_text(encoding="latin-1")


def test_the_gallery_has_every_kind_of_table_and_figure():
    gallery = text_of("docs/gallery.md")
    assert set(re.findall(r"\$ weylcub table (\S+)", gallery)) == set(get_args(TableKind))
    assert set(re.findall(r"\$ weylcub plot (\S+)", gallery)) == set(plots.__all__)


def test_the_version_is_the_same_everywhere():
    assert f"\nversion: {wc.__version__}\n" in text_of("CITATION.cff")
    assert f"{{Version {wc.__version__}}}" in text_of("docs/bibliography.md")


def test_the_statements_that_the_page_on_reviews_shows_are_proved(tmp_path):
    page = text_of("docs/review.md")
    table = page[page.index("| scalar products, bases") : page.index("The examples are of")]
    formulas = re.findall("`(.*?)`", table)
    (tmp_path / "draft.tex").write_text("\n\n".join(rf"\[ {formula} \]" for formula in formulas))
    findings = wc.review(tmp_path / "draft.tex", "G2").findings
    assert [finding.status for finding in findings] == ["proved"] * len(formulas)
