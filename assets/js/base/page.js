// What the server said of this page.

/** @import { PageDescription } from "messages" */

/** It is empty on a page that has no problem, and until Dash has laid the page out. */
export const page = /** @type {PageDescription} */ ({});

export const build = document.querySelector('[name="arraydash-build"]')?.getAttribute("content");
