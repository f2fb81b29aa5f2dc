// Has the server read files: at once if they are small, and else in a job, with progress and Cancel.

/** @import { Commands, JobNews, ReadJob } from "../messages.js" */

import * as server from "../base/server.js";
import { CANCELLED, Job } from "./job.js";

/** @type {(end: JobNews) => void} */
let onEnd = () => {};
/** One job at a time. @type {Promise<JobNews>} */
let queue = Promise.resolve({});

/** @type {Job<ReadJob>} */
export const job = new Job("read", { onStep() {}, onEnd: (end) => onEnd(end) });

/**
 * The command's answer, or null if the user cancelled.
 * @template {"read" | "open"} Name
 * @param {Name} command @param {Omit<Commands[Name]["request"], "problem">} asked
 * @returns {Promise<Commands[Name]["answer"] | null>}
 */
export async function ask(command, asked) {
  const answer = await server.ask(command, asked);
  if (!answer.needsJob) return answer;
  /** @param {(end: JobNews) => void} resolve */
  const start = (resolve) => {
    onEnd = resolve;
    job.start({ command, asked });
  };
  queue = queue.then(() => new Promise(start));
  const end = await queue;
  if (end.error) return end.error === CANCELLED ? null : end;
  return end.read ?? { error: "The server's cache was emptied meanwhile. Load the file again." };
}
