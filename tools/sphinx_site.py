"""A Sphinx extension with two repairs to the built pages."""

from typing import Any

from docutils import nodes


def _describe_pictures(app: Any, tree: nodes.document, name: str) -> None:
    """The paragraph after a computed picture is its caption, and its alternative text."""
    for image in tree.findall(nodes.image):
        if "alt" not in image:
            caption = image.next_node(nodes.paragraph, descend=True, siblings=True, ascend=True)
            if caption is not None:
                image["alt"] = caption.astext()
                caption["classes"].append("figure-caption")


def _drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book adds a remote-kernel script, unused here, that raises a console error."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def setup(app: Any) -> dict[str, bool]:
    """Register the extension."""
    app.connect("doctree-resolved", _describe_pictures)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}
