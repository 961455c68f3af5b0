"""Does in JupyterLab what a reader does."""

import json
import re

from scc_kit.core.paths import NOTEBOOKS

PATIENCE = 600_000  # milliseconds; only a hang takes this long
NOTEBOOK = "jupyterapp.shell.currentWidget"
WIDGETS = ".jp-CodeCell:has(.jupyter-widgets)"
WIDGETS_SENT = """cells => [...cells].filter(cell => cell.outputs?.toJSON()
    .some(output => output.data?.['application/vnd.jupyter.widget-view+json'])).length"""
FAULT = re.compile(r"Traceback|\w+(Error|Warning):|Error displaying widget|Javascript Error|Error creating")

# What a cell's charts show now. A picture that is being redrawn counts as none.
PICTURE = """cell => [...cell.querySelectorAll('.jp-OutputArea :is(canvas, svg.marks, img)')]
    .filter(node => node.getBoundingClientRect().width > 50)
    .map(node => node.toDataURL?.() ?? node.src ?? node.outerHTML).join()"""
TOO_WIDE = """() => [...document.querySelectorAll('.jp-CodeCell')]
    .filter(cell => [...cell.querySelectorAll('.jp-OutputArea :is(canvas, svg.marks)')]
        .some(chart => chart.getBoundingClientRect().right > cell.getBoundingClientRect().right))
    .map(cell => cell.querySelector('.jp-InputPrompt').innerText)"""


class Lab:
    def __init__(self, page, address, token):
        self.page, self.address, self.token = page, address, token
        self.front_end = "lab/tree"  # or "notebooks", for Notebook 7
        page.set_default_timeout(PATIENCE)

    def open(self, name):
        self.page.goto(f"{self.address}{self.front_end}/{name}?reset&token={self.token}")
        self.page.wait_for_function(f"window.jupyterapp && {NOTEBOOK}?.context?.path == '{name}'")
        self._finish("jupyterapp.restored")
        self._finish(f"{NOTEBOOK}.context.ready")
        self._wait_for_kernel()

    def command(self, name, **arguments):
        self._finish(f"jupyterapp.commands.execute({json.dumps(name)}, {json.dumps(arguments)})")

    def run_all(self):
        self.command("notebook:clear-all-cell-outputs")
        self.command("notebook:run-all-cells")
        self._wait_for_kernel()

    def run_lesson(self, number):
        (lesson,) = NOTEBOOKS.glob(f"{number}-*.ipynb")
        self.open(lesson.name)
        self.run_all()
        assert self.errors() == []
        assert self.cells_not_run() == []

    def errors(self):
        """Tracebacks, warnings and broken widgets. A progress bar is none of them."""
        return list(filter(FAULT.search, self.page.locator(".jp-OutputArea-output").all_inner_texts()))

    def cells_not_run(self):
        prompts = self.page.locator(".jp-CodeCell .jp-InputPrompt").all_inner_texts()
        return [index for index, prompt in enumerate(prompts) if not any(map(str.isdigit, prompt))]

    def too_wide(self):
        """The prompts of the cells with a chart that a reader would have to scroll sideways."""
        return self.page.evaluate(TOO_WIDE)

    def widgets(self):
        """The cells that hold a widget, once the browser has built every one that the kernel sent."""
        built = f"document.querySelectorAll('{WIDGETS}').length >= ({WIDGETS_SENT})({NOTEBOOK}.model.cells)"
        self.page.wait_for_function(built, polling=200)
        return self.page.locator(WIDGETS).all()

    def picture(self, cell, other_than="", patience=PATIENCE):
        """Waits until the cell shows a picture, and a new one if `other_than` is given."""
        cell.scroll_into_view_if_needed()
        changed = f"([cell, old]) => {{ const now = ({PICTURE})(cell); return now != old && now }}"
        return self.page.wait_for_function(
            changed, arg=[cell.element_handle(), other_than], polling=200, timeout=patience
        ).json_value()

    def move_a_control(self, cell):
        """Moves the first control of a widget. Returns whether there was one."""
        if (later := cell.get_by_role("button", name="Later")).count():
            later.first.click()
            return True
        control = cell.locator(".noUi-handle, select, input[type=checkbox], button.mod-primary").first
        if not control.count():
            return False
        if control.get_attribute("role") == "slider":
            now, least, most = (
                float(control.get_attribute(f"aria-value{end}")) for end in ("now", "min", "max")
            )
            track = cell.locator(".noUi-base").first
            box = track.bounding_box()
            share = 0.85 if now - least < most - now else 0.15
            track.click(position={"x": share * box["width"], "y": box["height"] / 2})
        elif control.evaluate("node => node.tagName") == "SELECT":
            control.select_option(index=control.evaluate("node => (node.selectedIndex + 1) % node.length"))
        else:
            control.click()
        return True

    def close(self):
        self.page.evaluate("async () => { await window.jupyterapp?.serviceManager.sessions.shutdownAll() }")
        self.page.close()

    def _finish(self, promise):
        """Waits for a promise. Playwright's `evaluate` would too, but for ever."""
        self.page.evaluate(f"() => {{ window.done = false; {promise}.finally(() => window.done = true) }}")
        self.page.wait_for_function("window.done", polling=200)

    def _wait_for_kernel(self):
        idle = f"{NOTEBOOK}.sessionContext.session?.kernel?.status == 'idle'"
        self.page.wait_for_function(idle, polling=200)
