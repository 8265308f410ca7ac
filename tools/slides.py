"""Write a deck of slides for each lesson, from the lesson's own cells.

Every figure, theorem and exercise gets a slide. The page for lecturers lists
the marks that choose further material. The remaining prose becomes the
speaker's notes, and solutions and hidden cells are left out.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fastcore.nbio import read_nb

from tools.links import rewrite_prose
from tools.solutions import COURSE, lessons, solutions

SLIDE = re.compile(r"<!-- slide(?:: (.+?))? -->")
NOTES = "<!-- notes -->"
HEADING = re.compile(r"#+ (.+)")
THEOREM = re.compile(
    r"\*\*((?:Theorem|Lemma|Proposition|Corollary) .+?)\.\*\* "
)
# A formula, a list or the rest of a sentence belongs to the paragraph above.
CONTINUATION = re.compile(r"\$\$|- |\d+\. |[a-z]")
LINK = re.compile(r"(?<=\]\()(?:(?P<anchor>#)|(?=\w+\.ipynb))")
FORMAT = {
    "width": 1280,
    "height": 720,
    "margin": 0.08,
    "css": "../slides.css",
    "slide-number": True,
    "auto-stretch": False,
    "code-line-numbers": False,
    "code-copy": False,
}


@dataclass
class Slide:
    title: str
    blocks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caption: str = ""  # of a figure, shown if nothing else is

    def markdown(self) -> str:
        parts = [f"## {self.title}", *self.blocks]
        if len(self.blocks) == 1 and self.caption:
            parts.append(self.caption)
        if self.notes:
            parts.append(fenced("notes", "\n\n".join(self.notes)))
        return "\n\n".join(parts)


def fenced(kind: str, text: str) -> str:
    return f"::: {{.{kind}}}\n{text}\n:::"


def passages(source: str) -> list[str]:
    """A cell's paragraphs, each with the formulas and lists it introduces."""
    found: list[str] = []
    for block in source.strip().split("\n\n"):
        alone = not found or HEADING.match(found[-1]) or SLIDE.match(found[-1])
        if alone or not CONTINUATION.match(block):
            found.append(block)
        else:
            found[-1] += f"\n\n{block}"
    return found


def shown_outputs(cell: Any) -> Iterator[str]:
    """A cell's stored figures and tables, or else its text, as Markdown."""
    rich = [output["data"] for output in cell.outputs if "data" in output]
    for data in rich:
        if "image/png" in data:
            image = "".join("".join(data["image/png"]).split())
            alt = json.dumps(cell.directive("fig-alt", ""), ensure_ascii=False)
            yield f"![](data:image/png;base64,{image}){{fig-alt={alt}}}"
        elif 'class="dataframe"' in (
            html := "".join(data.get("text/html", ""))
        ):
            yield f"```{{=html}}\n{html}\n```"
        else:
            yield f"```\n{''.join(data['text/plain'])}\n```"
    if not rich:
        text = "".join("".join(o.get("text", "")) for o in cell.outputs)
        yield f"```\n{text.rstrip()}\n```"


class Deck:
    """The slides of one lesson, collected cell by cell."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.slides: list[Slide] = []
        self.heading = ""
        # The notes of a section that has no slide yet wait for its first.
        self.waiting: list[str] | None = []
        front, *cells = read_nb(path).cells
        self.title, self.subtitle = re.findall("(?m)^[#>] (.+)", front.source)
        for span in list(solutions(cells)):
            del cells[span]
        for cell in cells:
            if cell.source.startswith("## References"):
                break
            if cell.cell_type == "markdown":
                self.add_prose(cell.source)
            elif not cell.has_directive("hide"):
                self.add_code(cell)

    def show(self, block: str, title: str | None) -> None:
        """Put a block on a new slide, or without a title on the current one."""
        if title or not self.slides:
            notes, self.waiting = self.waiting or [], None
            self.slides.append(Slide(title or self.heading, notes=notes))
        self.slides[-1].blocks.append(block)

    def note(self, text: str) -> None:
        notes = self.slides[-1].notes if self.waiting is None else self.waiting
        notes.append(text)

    def add_prose(self, source: str) -> None:
        source = rewrite_prose(source, LINK, self.lesson_folder)
        if theorem := THEOREM.match(source):
            self.show(fenced("statement", source[theorem.end() :]), theorem[1])
            return
        if re.match(r"### Exercise \d", source):
            title, _, question = source.removeprefix("### ").partition("\n\n")
            self.show(question, title)
            return
        mark = None
        for passage in passages(source):
            if heading := HEADING.match(passage):
                self.heading, self.waiting = heading[1], self.waiting or []
            elif mark:
                shown, _, rest = passage.partition(NOTES)
                self.show(shown.rstrip(), mark[1])
                if rest:
                    self.note(rest)
            elif not SLIDE.fullmatch(passage):
                self.note(passage)
            mark = SLIDE.fullmatch(passage)
        if mark:
            raise ValueError(f"{self.path.name}: no text follows {mark[0]}.")

    def add_code(self, cell: Any) -> None:
        title, caption = cell.directive("slide"), cell.directive("fig-alt", "")
        if title is None and not caption:
            return
        if cell.outputs:
            block = fenced("outputs", "\n\n".join(shown_outputs(cell)))
        else:
            cell.remove_directives()
            block = f"```python\n{cell.source}\n```"
        title = self.heading if title is None else title
        self.show(block, None if title == "true" else title)
        self.slides[-1].caption = caption

    def lesson_folder(self, link: re.Match[str]) -> str:
        """What a link within the course needs in front, from the slides."""
        page = f"{self.path.name}#" if link["anchor"] else ""
        return f"../{COURSE.name}/{page}"

    def markdown(self) -> str:
        lesson = f"../{COURSE.name}/{self.path.name}"
        footer = f"[The lesson, with its code and sources]({lesson})"
        front = {
            "title": f"Lesson {self.title}",
            "subtitle": self.subtitle,
            "search": False,
            "format": {"revealjs": FORMAT | {"footer": footer}},
        }
        header = f"---\n{json.dumps(front, indent=2, ensure_ascii=False)}\n---"
        slides = (slide.markdown() for slide in self.slides)
        return "\n\n".join([header, *slides]) + "\n"


def write_slides(folder: Path) -> None:
    """Write the decks that have changed, since a preview watches them."""
    folder.mkdir(exist_ok=True)
    for lesson in lessons():
        path, text = folder / f"{lesson.stem}.qmd", Deck(lesson).markdown()
        if not path.exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")


def slides_link(notebook: Path) -> str:
    """The HTML that leads from a notebook's page to its deck, if it has one."""
    if notebook not in lessons():
        return ""
    return (
        f'<p class="slides-link"><a href="../slides/{notebook.stem}.html">'
        '<i class="bi bi-easel" aria-hidden="true"></i> Slides</a></p>\n'
    )


def without_marks(markdown: str) -> str:
    return re.sub(rf"{SLIDE.pattern}\n\n|{NOTES}", "", markdown)
