"""The documentation agrees with the tree."""

import re


def pages(project):
    return [project / "README.md", *sorted((project / "docs").rglob("*.md"))]


def test_links_lead_to_files(project):
    broken = [
        f"{page.name}: {target}"
        for page in pages(project)
        for target in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_no_page_names_a_path_on_one_machine(project):
    local = re.compile(r"(?<![\w.])/(?:home|Users|root|work|tmp)/")
    assert [page.name for page in pages(project) if local.search(page.read_text("utf-8"))] == []
