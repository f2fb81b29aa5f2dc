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

  /** @param {{ prop_id: string, value: unknown }} trigger */
  const toEvent = ({ prop_id: name, value }) => {
    const id = name.slice(0, name.lastIndexOf("."));
    const [kind, key] = id[0] === "{" ? Object.entries(JSON.parse(id))[0] : [id, ""];
    return { kind, key, value };
  };

  /** @param {string} name @returns {(...values: unknown[]) => unknown} */
  const callback =
    (name) =>
    (...values) => {
      const events = (dash_clientside.callback_context?.triggered ?? []).map(toEvent);
      const call = () => callbacks?.[name](events, ...values);
      return callbacks ? call() : loading.then(call);
    };

  window.dash_clientside ??= /** @type {DashClientside} */ ({});
  dash_clientside.arraydash = new Proxy(hooks, {
    get: (_, name) => hooks[String(name)] ?? callback(String(name)),
  });
}
