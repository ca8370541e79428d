"""What the manual prints."""
import re

from harness import ROOT


def pages_in(folder=ROOT):
    return [folder / "README.md", *sorted((folder / "docs").glob("*.md"))]


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands_of(page):
    return "".join(blocks_of(page, "sh")).replace("\\\n", "").splitlines()


def broken_links(folder):
    def anchors_of(page):
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}

    broken = []
    for page in pages_in(folder):
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    return broken
