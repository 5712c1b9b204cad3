/**
 * Splits the free text of a command into fields. It mirrors cards/command_line/pieces.py, and
 * tests/browser/test_unsent_grammar.py checks that the two give the same results.
 */

/** @typedef {Record<string, string>} Fields */

const MILEAGE = "(?:[0-9]{1,7}|[0-9]{1,3},[0-9]{3})(?:\\.[0-9]{1,2})?";
const PLATE =
  /^(?![0-9]+(?:st|nd|rd|th|[a-z])$|(?:us|sr|hwy|rt|i)-?[0-9]{1,3}$)(?=.*[0-9])(?=.*[a-z])[a-z0-9-]{5,9}$/iu;

/** @param {string} text */
const split = (text) => text.split(";").map((piece) => piece.trim());
/** @param {string} text */
const wordsOf = (text) => text.split(/\s+/).filter(Boolean);
/** @param {string} word */
const capitalized = (word) => word.slice(0, 1).toUpperCase() + word.slice(1).toLowerCase();
/** @param {string[]} pieces */
const joined = (pieces) => pieces.filter(Boolean).join("; ");
/** @param {Fields} fields */
const withoutBlanks = (fields) => Object.fromEntries(Object.entries(fields).filter(([, text]) => text));

/** @param {string} text @returns {[plate: string, rest: string]} */
function plateIn(text) {
  const words = wordsOf(text);
  for (const index of words.length ? [0, words.length - 1] : []) {
    const word = (words[index] ?? "").replace(/^,+|,+$/g, "");
    if (!PLATE.test(word)) continue;
    words.splice(index, 1);
    return [word.toUpperCase(), words.join(" ").replace(/^[, ]+|[, ]+$/g, "")];
  }
  return ["", text];
}

/** @param {string} text */
export function stop(text) {
  const words = wordsOf(text);
  const [at = 0, ...others] = words.flatMap((word, index) =>
    PLATE.test(word.replace(/^,+|,+$/g, "")) ? [index] : [],
  );
  const isBetween = !text.includes(";") && !others.length && at > 0 && at < words.length - 1;
  const line = isBetween ? `${words.slice(0, at + 1).join(" ")}; ${words.slice(at + 1).join(" ")}` : text;
  const [first = "", ...rest] = split(line);
  let [plate, location] = plateIn(first);
  if (plate && !location && rest.length) {
    location = rest.shift() ?? "";
  } else if (!plate && rest.length) {
    [plate, rest[0]] = plateIn(rest[0] ?? "");
    if (!plate && wordsOf(rest[0]).length <= 1) plate = (rest.shift() ?? "").toUpperCase();
  }
  return withoutBlanks({ location, plate, vehicle: joined(rest) });
}

/**
 * @param {string} text
 * @param {string[]} activities the standard activities
 */
export function busy(text, activities) {
  const timed = /(?:(?:^|;) *([0-9]{1,4})|(?:^|[; ]) *([0-9]{1,4}) ?m(?:in(?:ute)?s?)?) *$/i.exec(text);
  let [activity = "", ...rest] = split(timed ? text.slice(0, timed.index) : text);
  const [word = "", ...others] = activity.split(" ");
  let minutes = timed?.[1] ?? timed?.[2] ?? "";
  if (activities.includes(capitalized(word))) {
    const after = others.join(" ").trim();
    let place = capitalized(word) === "Station" && /^\p{Nd}+$/u.test(after) ? activity : after;
    if (!minutes && /^[0-9]{2,3}$/.test(place)) [place, minutes] = ["", place];
    [activity, rest] = [capitalized(word), [place.replace(/^(at|@) +/i, ""), ...rest]];
  }
  return withoutBlanks({ activity, place: joined(rest), minutes });
}

/** @param {string} text */
export function transport(text) {
  const match =
    new RegExp(`(?:^|;) *(${MILEAGE}) *$`).exec(text) ??
    new RegExp(` (?=[0-9,]{4}|[0-9]+\\.)(${MILEAGE}) *$`).exec(text);
  const before = (match ? text.slice(0, match.index) : text).replace(/^[; ]+|[; ]+$/g, "");
  return withoutBlanks({ destination: before.replace(/^to +/i, ""), mileage: match?.[1] ?? "" });
}

/**
 * @param {string} text
 * @param {string[]} roles the standard roles
 */
export function person(text, roles) {
  const [, word = "", rest = ""] = /^([^ ;:,]*)[ ;:,]+(.*)$/s.exec(`${text} `) ?? [];
  const role = roles.includes(capitalized(word)) ? capitalized(word) : "";
  const pieces = split((role ? rest : text).trim());
  const name = pieces.length > 1 ? (pieces.shift() ?? "") : "";
  return withoutBlanks({ role, name, description: joined(pieces) });
}

/** @param {string} text */
export function vehicle(text) {
  const [piece = "", ...rest] = split(text);
  let [plate, first] = plateIn(piece);
  if (!plate && rest.length && wordsOf(first).length <= 1) [plate, first] = [first.toUpperCase(), ""];
  return withoutBlanks({ plate, description: joined([first, ...rest]) });
}

/** @param {string} text */
export function tow(text) {
  const [piece = "", ...rest] = split(text);
  const [plate, first] = plateIn(piece);
  const [company = "", ...details] = [...(first ? [first] : []), ...rest];
  return withoutBlanks({ plate, company, description: joined(details) });
}

/**
 * @param {string} text
 * @returns {string} the status of a unit that self-assigns, or an empty string if the text is not understood
 */
export function ownStatus(text) {
  const word = text.toLowerCase().replace(/[\s_-]/g, "");
  if (["onscene", "scene", "arrived", "ar", "os", "97", "1097", "1023"].includes(word)) return "arrived";
  return ["", "enroute", "er", "1076"].includes(word) ? "en_route" : "";
}
