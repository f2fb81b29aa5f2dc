// What the server said of this page.

/** @import { PageDescription } from "../messages.js" */

/** Empty on a page that has no problem, and until Dash has laid the page out. */
export const page = /** @type {PageDescription} */ ({});

/** @param {PageDescription} description */
export function describe(description) {
  Object.assign(page, description);
}
