"""Where a widget shows its chart: live if the front end draws Vega-Lite, and as a picture if not."""

import traceback

import anywidget
import ipywidgets as widgets
import traitlets

from scc_kit.views.render import EMBED_OPTIONS, VEGA_LITE, Spec, picture

# Given no PNG, JupyterLab spends time on making one after every redraw.
ONE_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg=="
_LOOKOUT = """
function render({ model, el }) {
  const timer = setInterval(() => {
    const shown = el.closest(".scc-screen")?.querySelector("canvas, svg.marks, img");
    if (!shown) return;
    clearInterval(timer);
    model.set("draws_charts", shown.tagName != "IMG");
    model.save_changes();
  }, 100);
  return () => clearInterval(timer);
}
export default { render };
"""


class _Lookout(anywidget.AnyWidget):
    """Tells the kernel whether the front end chose the chart or its picture."""

    _esm = _LOOKOUT
    draws_charts = traitlets.Bool(False).tag(sync=True)


class Screen(widgets.Output):
    """Sends a picture with each chart, which is slow, until the front end has shown that it needs none."""

    def __init__(self) -> None:
        super().__init__()
        self.lookout = _Lookout()

    def watch_from(self, panel: widgets.Box, whole: widgets.Box) -> None:
        """Hides the lookout in `panel`. `whole` holds both the panel and this screen."""
        panel.children += (widgets.Box([self.lookout], layout={"display": "none"}),)
        whole.add_class("scc-screen")

    def show(self, spec: Spec) -> None:
        data, metadata = ({"image/png": ONE_PIXEL}, {}) if self.lookout.draws_charts else picture(spec)
        metadata = metadata | {VEGA_LITE: {"embed_options": EMBED_OPTIONS}}
        self.outputs = (
            {"output_type": "display_data", "data": data | {VEGA_LITE: spec}, "metadata": metadata},
        )

    def show_error(self, error: Exception) -> None:
        text = "".join(traceback.format_exception(error))
        self.outputs = ({"output_type": "stream", "name": "stderr", "text": text},)
