"""An upload button that weighs the files before it sends them.

Jupyter's server closes the connection on a message above 10 MiB, and the kernel never hears of it. So only
the browser can say that a file is too large, which the button of ipywidgets does not.
"""

from collections.abc import Sequence

import anywidget
import traitlets

MOST_BYTES = 10_000_000
_SCRIPT = """
function render({ model, el }) {
  const button = Object.assign(document.createElement("button"), {
    textContent: "Upload",
    className: "jupyter-widgets jupyter-button widget-button",
  });
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    accept: model.get("accept"),
  });
  button.onclick = () => input.click();
  input.onchange = async () => {
    const chosen = [...input.files];
    const files = chosen.map(({ name, size }) => ({ name, size }));
    const fits = chosen.reduce((sum, file) => sum + file.size, 0) <= model.get("most_bytes");
    const contents = await Promise.all(fits ? chosen.map((file) => file.arrayBuffer()) : []).catch(() => []);
    model.send({ files }, undefined, contents);
    input.value = "";  // so that the same file, once mended, can be chosen again
  };
  el.append(button);
}
export default { render };
"""


class Upload(anywidget.AnyWidget):
    """`value` has a name, a size and a content for each file. The content is None if it was not sent."""

    _esm = _SCRIPT
    accept = traitlets.Unicode().tag(sync=True)
    most_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)
    value = traitlets.List(traitlets.Dict())

    def __init__(self, accept: str) -> None:
        super().__init__(accept=accept)
        self.on_msg(self._receive)

    def _receive(
        self, _: object, message: dict[str, list[dict[str, object]]], buffers: Sequence[bytes]
    ) -> None:
        contents: Sequence[bytes | None] = buffers or [None] * len(message["files"])
        self.value = [file | {"content": own} for file, own in zip(message["files"], contents, strict=True)]
