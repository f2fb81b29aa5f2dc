// Asks the server's callbacks, one request at a time on each channel, as promises.

const Server = {
  serial: 0,
  queues: { view: Promise.resolve(), command: Promise.resolve() },
  waiting: new Map(),

  // Never rejects: a failure is an answer with an error.
  ask(channel, request) {
    const send = (resolve) => {
      const serial = ++Server.serial;
      Server.waiting.set(serial, resolve);
      UI.send("ask", channel, { data: { problem: Page.problem, ...request, serial } });
    };
    return (Server.queues[channel] = Server.queues[channel].then(() => new Promise(send)));
  },

  answer(answer) {
    Server.waiting.get(answer.serial)?.(answer);
    Server.waiting.delete(answer.serial);
  },

  // Runs a command on the present design and shows its error, if any. Gives null on error.
  async command(command, details = {}) {
    const answer = await Server.ask("command", { command, values: Design.values, ...details });
    if (answer.error) UI.toast(answer.error, { error: true });
    if (answer.download) UI.send("download", "", { data: answer.download });
    UI.apply(answer.props);
    return answer.error ? null : answer;
  },

  // Dash tells a page nothing of a request that failed, so its requests are watched.
  watchRequests() {
    const fetch = window.fetch;
    const fail = (options, error) => {
      const request = JSON.parse(options.body).inputs[0]?.value;
      Server.answer({ serial: request?.serial, error, unreachable: true });
    };
    window.fetch = async (url, options) => {
      if (!String(url).includes("_dash-update-component")) return fetch(url, options);
      try {
        const response = await fetch(url, options);
        if (response.status === 413) fail(options, "That is more data than the server takes at once.");
        else if (!response.ok) fail(options, `The server failed (HTTP ${response.status}). Try again.`);
        return response;
      } catch (error) {
        fail(options, "The server does not answer. Your design is kept: press Run when it is back.");
        throw error;
      }
    };
  },
};
