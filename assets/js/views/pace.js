// How long a job will take, from how it has gone.

const LEAST_SECONDS = 2;

export class Pace {
  /** The seconds spent and the fraction done, at each advance. @type {Array<[number, number]>} */
  #steps = [[0, 0]];

  /** @param {number} seconds @param {number} fraction */
  note(seconds, fraction) {
    if (fraction > this.#steps[this.#steps.length - 1][1]) this.#steps.push([seconds, fraction]);
  }

  /** By the later half of the time, since a search's stages differ in speed. @param {number} spent */
  secondsLeft(spent) {
    const [, done] = this.#steps[this.#steps.length - 1];
    const earlier = this.#steps.findLast(([at, fraction]) => at <= spent / 2 && fraction < done);
    if (!earlier || spent < LEAST_SECONDS) return null;
    return ((1 - done) * (spent - earlier[0])) / (done - earlier[1]);
  }

  /** The times; and a warning, if it will not end in time. @param {number} spent @param {number} deadline */
  words(spent, deadline) {
    const left = this.secondsLeft(spent);
    if (left === null) return [`${inWords(spent)} spent`, ""];
    const late = `At this pace the job will pass the server's limit of ${inWords(deadline)}.`;
    return [
      `${inWords(spent)} spent, about ${inWords(left)} left`,
      spent + left > deadline ? late : "",
    ];
  }
}

/** @param {number} seconds */
function inWords(seconds) {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
