"""Reads back what Vega really draws, so that tests judge the picture and not the specification."""

import vl_convert

from scc_kit.views.render import spec_of

OLDEST = "5.8"  # the nearest to JupyterLab's own Vega-Lite


def items(chart, marktype, role="mark"):
    def walk(node):
        if node.get("marktype") == marktype and node.get("role", "").startswith(role):
            yield from node["items"]
        for child in node.get("items", []):
            yield from walk(child)

    spec = chart if isinstance(chart, dict) else spec_of(chart)
    return list(walk(vl_convert.vegalite_to_scenegraph(spec, vl_version=OLDEST)["scenegraph"]))


def texts(chart, role=""):
    found = [item.get("text", "") for item in items(chart, "text", role)]
    return [" ".join(text) if isinstance(text, list) else text for text in found]


def boxes(chart, colour):
    return [item for item in items(chart, "rect") if item.get("fill") == colour]
