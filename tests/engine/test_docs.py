"""The manual holds together: its links lead somewhere, and the README reaches every page."""

import re
from pathlib import Path

import pytest
from checkout import CHECKOUT

README = CHECKOUT / "README.md"
PAGES = sorted((CHECKOUT / "docs").glob("*.md"))
each_page = pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)

_CODE_BLOCK = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
_SOURCE_PATH = re.compile(r"(?<![\w/.])(?:core|bridge|benchmarks|scripts|tests)/[\w/.-]*")


def prose(page: Path) -> str:
    return _CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def relative_links(text: str) -> list[str]:
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", text))
    return [target for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page: Path, link: str) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@each_page
def test_every_relative_link_leads_to_a_file_and_a_heading(page):
    assert [link for link in relative_links(prose(page)) if not resolves(page, link)] == []


@each_page
def test_every_source_path_that_a_page_names_exists(page):
    paths = {path.rstrip(".") for path in _SOURCE_PATH.findall(page.read_text(encoding="utf-8"))}
    assert sorted(path for path in paths if not (CHECKOUT / path).exists()) == []


def test_the_table_in_the_readme_lists_every_page():
    table = prose(README).partition("## Documentation")[2]
    assert {CHECKOUT / link for link in relative_links(table)} == set(PAGES)


def test_the_architecture_page_shows_every_package_of_the_engine():
    diagram = _CODE_BLOCK.findall((CHECKOUT / "docs" / "architecture.md").read_text(encoding="utf-8"))[0]
    packages = {path.parent.name for path in (CHECKOUT / "core").glob("*/**/__init__.py")}
    assert packages - set(re.findall(r"\w+", diagram)) == set()
