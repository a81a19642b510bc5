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


def test_links_lead_to_headings(project):
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = [
        f"{page.name}: {target}#{anchor}"
        for page in pages(project)
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text("utf-8"))
        if anchor not in anchors(page.parent / target if target else page)
    ]
    assert broken == []


def test_the_readme_leads_to_every_page(project):
    readme, *others = pages(project)
    links = readme.read_text("utf-8")
    assert [page.name for page in others if f"({page.relative_to(project)})" not in links] == []
