"""A Sphinx extension: a computed picture's caption becomes its alternative text."""

from typing import Any

from docutils import nodes


def _describe(app: Any, tree: nodes.document, name: str) -> None:
    for image in tree.findall(nodes.image):
        if "alt" not in image:
            caption = image.next_node(nodes.paragraph, descend=True, siblings=True, ascend=True)
            if caption is not None:
                image["alt"] = caption.astext()
                caption["classes"].append("figure-caption")


def setup(app: Any) -> dict[str, bool]:
    """Register the extension."""
    app.connect("doctree-resolved", _describe)
    return {"parallel_read_safe": True}
