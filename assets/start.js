// Dash loads this file, and finds its clientside callbacks here. They are the exports of
// js/callbacks.js, and each is given the events that triggered it before its own arguments.
{
  /** @type {Record<string, any> | undefined} */
  let callbacks;
  const loading = import("./js/callbacks.js").then((loaded) => {
    callbacks = loaded;
  });
  const build = document.querySelector('meta[name="arraydash-build"]')?.getAttribute("content");
  /** @type {Record<string, unknown>} */
  const hooks = { nameBuild: (/** @type {object} */ payload) => Object.assign(payload, { build }) };

  /** @param {string} name @returns {(...values: unknown[]) => unknown} */
  const callback =
    (name) =>
    (...values) => {
      const triggered = dash_clientside.callback_context?.triggered ?? [];
      const call = () => callbacks?.[name](triggered.map(callbacks.toTrigger), ...values);
      return callbacks ? call() : loading.then(call);
    };

  window.dash_clientside ??= /** @type {DashClientside} */ ({});
  dash_clientside.arraydash = new Proxy(hooks, {
    get: (_, name) => hooks[String(name)] ?? callback(String(name)),
  });
}
