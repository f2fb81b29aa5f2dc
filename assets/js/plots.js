// Draws plots in the order that they are needed: the main one at once, the others one at a time.
// Plotly takes about 25 ms a plot, which would otherwise hold up a slider.

const Plots = {
  zoom: 0, // zoom is kept while a design is edited, and dropped when another is opened
  waiting: new Map(),
  drawing: false,

  draw(updates = []) {
    for (const [{ kind, key }, props] of updates) {
      if (kind === "graph") props.figure.layout.uirevision += ` ${Plots.zoom}`;
      if (kind === "graph" && key !== Page.plots[0]) Plots.waiting.set(key, props);
      else UI.set(kind, key, props);
    }
    Plots.drawWaiting();
  },

  async drawWaiting() {
    if (Plots.drawing) return;
    Plots.drawing = true;
    while (Plots.waiting.size) {
      await new Promise((resolve) => setTimeout(resolve, 25));
      const names = [...Plots.waiting.keys()];
      const name = names.find(Plots.inView) ?? (View.busy ? null : names[0]);
      if (!name) continue;
      UI.set("graph", name, Plots.waiting.get(name));
      Plots.waiting.delete(name);
    }
    Plots.drawing = false;
  },

  inView(name) {
    const { top, bottom } = UI.node("plot", name).getBoundingClientRect();
    return bottom > 0 && top < innerHeight - 80;
  },
};
