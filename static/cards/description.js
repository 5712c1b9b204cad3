/**
 * A card's fields and a unit's statuses, as cards/fields.py and cards/statuses.py declare them. They are part
 * of the page rather than of the live feed, so they are available without the server and after a sign-out.
 */

import { one } from "../core/dom.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"main" | "detail" | "record"} group
 * @property {boolean} isPhoneNumber
 * @property {boolean} isMultiline
 * @property {boolean} hasSuggestions
 *
 * @typedef {{name: string, button: string, usualNext: string}} Stamp one of a unit's timestamps on a call
 * @typedef {{label: string, letter: string}} Status
 */

/** @type {{fields: Field[], stamps: Stamp[], statuses: Record<string, Status>}} */
const description = JSON.parse(one("#card-description").textContent ?? "");

export const STATUSES = description.statuses;
/** A unit's timestamps on a call, in the order in which they should happen. */
export const STAMPS = description.stamps;
export const STAMP_NAMES = STAMPS.map(({ name }) => name);

export const DETAILS = description.fields.filter(({ group }) => group === "detail");
/** The names of the fields that are taken with a new call. */
export const CALL_FIELDS = description.fields
  .filter(({ group }) => group !== "record")
  .map(({ name }) => name);

/** @param {string | undefined} name */
export const fieldNamed = (name) => description.fields.find((field) => field.name === name);
