"""The site's generated pages: the README, the gallery of the examples, and the reference. MkDocs calls this."""

import ast
import inspect
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/helpers"))

from public_names import public_methods, public_names, result_classes  # noqa: E402


def on_files(files: Files, config: Any) -> Files:
    pages = {"index.md": _from_the_top("README.md"), "contributing.md": _from_the_top("CONTRIBUTING.md")}
    for name, content in (pages | dict(_gallery()) | dict(_reference())).items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """The examples are the gallery here, and other links out of docs/ are to source that the site lacks."""
    markdown = re.sub(r"\]\((\.\./)?examples/?\)", "](gallery.md)", markdown)
    markdown = re.sub(r"\]\((\.\./)?CONTRIBUTING\.md\)", "](contributing.md)", markdown)
    markdown = re.sub(r"\[([^]]+)\]\((\.\./[^)]+|CITATION.cff)\)", r"`\1`", markdown)
    return markdown.replace("\\|", "&#124;")  # an escaped bar in a table


def _from_the_top(name: str) -> str:
    return re.sub(r'(\]\(|src=")docs/', r"\1", (ROOT / name).read_text(encoding="utf-8"))


def _gallery() -> Iterator[tuple[str, str | bytes]]:
    """Each example is run, so what it prints and draws here is what it does."""
    sections = ["# Gallery\n\nThese are the scripts in `examples/`, with what they print and draw."]
    for script in sorted((ROOT / "examples").glob("*.py")):
        source = script.read_text(encoding="utf-8")
        tree = ast.parse(source)
        code = "\n".join(source.splitlines()[tree.body[0].end_lineno :]).strip()
        sections += [
            f"## {script.stem.replace('_', ' ').capitalize().replace('Dsw', 'DSW')}",
            ast.get_docstring(tree) or "",
        ]
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([sys.executable, script], cwd=folder, stdout=subprocess.PIPE, text=True, check=True)
            for picture in sorted(Path(folder).glob("*.png")):
                yield f"gallery/{picture.name}", picture.read_bytes()
                sections.append(f"![The figure of {script.name}](gallery/{picture.name})")
        sections += [f'```python title="examples/{script.name}"\n{code}\n```', f"```text\n{done.stdout.rstrip()}\n```"]
    yield "gallery.md", "\n\n".join(sections)


def _reference() -> Iterator[tuple[str, str]]:
    for module, members in public_names().items():
        title = module.__name__.rpartition(".")[2]
        yield f"reference/{title}.md", _page(f"# {module.__name__}\n\n{module.__doc__}", members)
    introduction = "# Results\n\nFunctions return these classes. They are not made by hand, and need no import."
    yield "reference/results.md", _page(introduction, {each.__name__: each for each in result_classes()})


def _page(introduction: str, members: Mapping[str, Any]) -> str:
    entries = [introduction]
    for name in sorted(members, key=lambda name: (inspect.isclass(members[name]), name.lower())):
        member = inspect.unwrap(members[name])
        methods = list(public_methods(member)) if inspect.isclass(member) else []
        entries.append(f"::: {member.__module__}.{name}\n    options:\n      members: {methods or 'false'}")
    return "\n\n".join(entries)
