// Draws each chart live as it nears the screen, and plays each widget from its recorded frames.
(() => {
  const VEGA = new URL("vega.js", document.currentScript.src).href;
  const EMBED = { mode: "vega-lite", renderer: "svg", actions: false };
  const scripts = new Map();

  function element(tag, properties = {}, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  function load(src) {
    const loading = (resolve, reject) => {
      const onerror = () => reject(new Error(`${src} did not load`));
      document.head.append(element("script", { src, onload: (event) => resolve(event.target), onerror }));
    };
    if (!scripts.has(src)) scripts.set(src, new Promise(loading));
    return scripts.get(src);
  }

  // The old chart stays until the new one is whole, so nothing flickers, and a failure leaves the picture.
  async function draw(figure, { $schema, ...spec }) {
    await load(VEGA);
    const holder = element("div");
    const drawn = await vegaEmbed(holder, structuredClone(spec), EMBED);
    figure.drawn?.finalize();
    figure.drawn = drawn;
    figure.querySelector(".screen").replaceChildren(holder);
  }

  const button = (text, onclick) => element("button", { type: "button", onclick }, text);

  // Each control calls `choose` with the place of its new value.
  function slider({ label, names, first }, choose) {
    const input = element("input", { type: "range", max: names.length - 1, value: first });
    const shown = element("span", { className: "value" }, names[first]);
    shown.style.minWidth = `${Math.max(...names.map((name) => name.length))}ch`;
    input.ariaValueText = names[first];
    input.oninput = () => {
      shown.textContent = input.ariaValueText = names[input.value];
      choose(input.valueAsNumber);
    };
    return element("label", {}, label, input, shown);
  }

  function steps(control, choose) {
    const view = slider(control, choose);
    const input = view.querySelector("input");
    const atEnd = () => input.valueAsNumber === control.count - 1;
    let timer = null;
    const go = (place) => {
      input.value = place;
      input.oninput();
    };
    const move = (by) => go(input.valueAsNumber + by);
    const pause = () => {
      clearInterval(timer);
      timer = null;
      play.textContent = "Play";
    };
    const play = button("Play", () => {
      if (timer) return pause();
      if (atEnd()) go(0);
      timer = setInterval(() => (atEnd() ? pause() : move(1)), control.interval);
      play.textContent = "Pause";
    });
    return element("span", {}, view, button("Back", () => move(-1)), button("Next", () => move(1)), play);
  }

  function choice({ label, names, first }, choose) {
    const select = element("select", {}, ...names.map((name) => new Option(name)));
    select.selectedIndex = first;
    select.onchange = () => choose(select.selectedIndex);
    return element("label", {}, label, select);
  }

  function toggle({ label, first }, choose) {
    const box = element("input", { type: "checkbox", checked: Boolean(first) });
    box.onchange = () => choose(Number(box.checked));
    return element("label", {}, box, label);
  }

  function press({ label, count }, choose) {
    let presses = 0;
    const shown = element("span", { className: "value" }, `1 of ${count}`);
    const again = button(label, () => {
      presses = (presses + 1) % count;
      shown.textContent = `${presses + 1} of ${count}`;
      choose(presses);
    });
    return element("span", {}, again, shown);
  }

  const CONTROLS = { slider, steps, choice, toggle, press };

  async function startWidget(figure) {
    const { controls, frames, parts } = (await load(figure.dataset.frames)).recording;
    const places = controls.map((control) => control.first);
    const caption = element("div", { className: "words", ariaLive: "polite" });
    let drawing = Promise.resolve();

    // A drag asks for frames faster than they are drawn, so only the newest setting counts.
    async function showNewest() {
      const setting = places.join();
      if (setting === figure.dataset.setting) return;
      const { chart, caption: words } = frames[setting];
      await draw(figure, Object.fromEntries(Object.entries(chart).map(([key, part]) => [key, parts[part]])));
      caption.textContent = words;
      figure.dataset.setting = setting;
    }

    const views = controls.map((control, index) =>
      CONTROLS[control.kind](control, (place) => {
        places[index] = place;
        drawing = drawing.then(showNewest).catch(reportError);
      }),
    );
    await showNewest();
    figure.prepend(element("div", { className: "controls" }, ...views));
    figure.querySelector(".screen").after(caption);
  }

  // A phone shrinks a chart to fit. At full size it scrolls sideways.
  function offerFullSize(figure) {
    const enlarge = button("Full size", () => {
      enlarge.textContent = figure.classList.toggle("large") ? "Fit" : "Full size";
    });
    enlarge.className = "enlarge";
    figure.append(enlarge);
  }

  function start(figure) {
    if (figure.dataset.frames) return startWidget(figure);
    return draw(figure, JSON.parse(figure.querySelector("script").textContent));
  }

  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        watcher.unobserve(target);
        start(target);
      }
    },
    { rootMargin: "300px" },
  );
  for (const figure of document.querySelectorAll(".scc-figure")) {
    offerFullSize(figure);
    if (figure.dataset.frames || figure.querySelector("script")) watcher.observe(figure);
  }
})();
