"""A widget in Notebook 7, and in a front end that cannot draw Vega-Lite."""

import re

import nbformat
import pytest

CELLS = [
    """from scc_kit import views
widget = views.explore(lambda cut: views.chromosomes(views.Genes("A", range(9), cuts=[cut])), cut=range(1, 9))
widget""",
    "print('pictures:', not widget.children[1].lookout.draws_charts)",
]
# Adds to the settings that JupyterLab reads from its page.
NO_VEGA = """const parse = JSON.parse
JSON.parse = (...given) => {
    const value = parse(...given)
    value?.disabledExtensions?.push?.('@jupyterlab/vega5-extension')
    return value
}"""


def run_a_widget(lab, name):
    """Moves its slider, and returns its cell and whether the kernel still makes pictures for it."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    address = f"{lab.address}api/contents/{name}?token={lab.token}"
    assert lab.page.request.put(address, data={"type": "notebook", "content": notebook}).ok
    lab.open(name)
    lab.run_all()
    (cell,) = lab.widgets()
    before = lab.picture(cell)
    assert lab.move_a_control(cell)
    assert lab.picture(cell, other_than=before) != before
    assert lab.errors() == []
    answer = lab.page.get_by_text(re.compile("pictures: (True|False)"))
    answer.click()  # which makes the last cell the current one
    lab.command("notebook:run-cell")
    lab.page.get_by_text("[3]:").first.wait_for()
    return cell, answer.inner_text().split()[-1]


def test_notebook_7_draws_a_widget_itself_and_the_kernel_stops_making_pictures(lab):
    pytest.importorskip("notebook")
    lab.front_end = "notebooks"
    cell, makes_pictures = run_a_widget(lab, "live.ipynb")
    assert lab.page.evaluate("jupyterapp.name") == "Jupyter Notebook"
    assert (makes_pictures, cell.locator("img").count()) == ("False", 0)


def test_without_vega_lite_a_widget_shows_pictures(lab):
    lab.page.add_init_script(NO_VEGA)
    cell, makes_pictures = run_a_widget(lab, "pictures.ipynb")
    assert (makes_pictures, cell.locator("canvas").count()) == ("True", 0)
    assert cell.locator("img").evaluate("image => image.naturalWidth") > 100
