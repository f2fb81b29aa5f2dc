// Dash loads this file, and calls these functions. All the rest is modules, under js/.
{
  /** @type {typeof import("./js/main.js") | undefined} */
  let main;
  const loading = import("./js/main.js").then((loaded) => {
    main = loaded;
    return loaded;
  });
  window.dash_clientside ??= /** @type {DashClientside} */ ({});
  window.dash_clientside.arraydash = {
    hear: () => main?.hear(),
    /** @param {import("./js/messages.js").PageDescription} description */
    start(description) {
      loading.then((loaded) => loaded.start(description));
      return true;
    },
    /** @param {Record<string, string>} titles */
    home(titles) {
      loading.then((loaded) => loaded.startHome(titles));
      return true;
    },
  };
}
