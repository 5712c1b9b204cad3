/**
 * Parses a command line when the server cannot be asked. It mirrors cards/command_line/grammar.py, and
 * tests/browser/test_unsent_grammar.py checks that the two give the same results.
 */

/**
 * @typedef {{cards: number, units: string, text: string, timed: boolean}} Verb
 * @typedef {{words: Record<string, string>, own: string[], verbs: Record<string, Verb>}} Language
 *   The server provides this. `own` lists the words that the agency has defined itself.
 * @typedef {{verb: string, cards: string[], units: string[], time: string, text: string}} Command
 */

export class Mistake extends Error {}

const LONGEST_SHORT_WORD = 2;
const WORD = /^([\s,]*)([^\s,;]+)/;
const CARD = /^(?:#(\S*)|((?:[A-Z]{1,4}[0-9]{2}|DRILL)-[0-9]{4,}))$/i;
const TIME = /(?<![^\s,;])@((?:[0-9]+[-/][-/0-9]+ +)?[^\s,;]*(?: +[ap]m\b)?(?: +(?:first|second)\b)?)/gi;
const CLEARLY_A_TIME =
  /^(?:-[0-9]{1,4}|([-/0-9]+ +)?([0-9]{4}|[0-9]{6}|[0-9]{1,2}(:[0-9]{2})+)( ?[ap]m)?( +\w+)?)$/i;

/** @param {string} text */
const normalizeCode = (text) => text.trim().replace(/\s+/g, " ").toUpperCase();

/** @param {string} sign @returns {string} a key that ignores spacing and punctuation */
export const signKey = (sign) => sign.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "") || sign;

/**
 * @param {string} typed
 * @param {Set<string>} known
 * @returns {string | undefined} the call sign as it is spelled on the board
 */
export function matchCallSign(typed, known) {
  const key = signKey(normalizeCode(typed));
  return known.has(normalizeCode(typed))
    ? normalizeCode(typed)
    : [...known].filter((each) => signKey(each) === key).sort()[0];
}

/**
 * Find the next word. In the result, `from` is the text from that word on, and `rest` is the text after it.
 * @param {string} text
 * @returns {{word: string, from: string, rest: string} | null}
 */
function nextWord(text) {
  const [whole = "", gap = "", word] = WORD.exec(text) ?? [];
  return word ? { word, from: text.slice(gap.length), rest: text.slice(whole.length) } : null;
}

/**
 * @param {string} line
 * @param {Language} language
 * @param {Set<string>} callSigns the call signs on the board
 * @returns {Command}
 */
export function parse(line, language, callSigns) {
  let [name, rest] = verbOf(line.trim(), language, callSigns);
  const verb = /** @type {Verb} */ (language.verbs[name]);
  /** @type {Command} */
  const command = { verb: name, cards: [], units: [], time: "", text: "" };
  const isFree = verb.text === "free";
  for (let next = nextWord(rest); next; next = nextWord(rest)) {
    const card = CARD.exec(next.word);
    const [time] = verb.timed && next.word.startsWith("@") ? next.from.matchAll(TIME) : [];
    if (time && !(command.time && isFree)) {
      setTime(command, time[1]);
      rest = next.from.slice(time[0].length);
    } else if (card && command.cards.length < verb.cards && !(isFree && command.units.length)) {
      if (!card[1] && !card[2]) throw new Mistake("Put the card's number right after #, as in #42.");
      command.cards.push(normalizeCode(card[1] ?? card[2] ?? ""));
      rest = next.rest;
    } else {
      const [unit, after] = callSignOf(rest, callSigns);
      if (card || !acceptsUnit(command, verb, unit, callSigns)) break;
      if (!command.units.includes(unit)) command.units.push(unit);
      rest = after;
    }
  }
  takeText(command, verb, rest);
  return command;
}

/**
 * @param {string} line
 * @param {Language} language
 * @param {Set<string>} callSigns
 * @returns {[string, string]} the verb, and the rest
 */
function verbOf(line, language, callSigns) {
  const first = nextWord(line);
  if (!first) throw new Mistake("Type a command, or ? for the list.");
  const [subject, rest] = callSignOf(line, callSigns);
  const leading = leadingVerb(line, language, callSigns);
  const isSpelledOut =
    callSigns.has(subject) && normalizeCode(first.from.slice(0, first.from.length - rest.length)) === subject;
  const mayBeUnit = !leading || (isSpelledOut && subject.length > LONGEST_SHORT_WORD);
  const result = (mayBeUnit && verbAfter(subject, rest, language, callSigns)) || leading;
  if (result) return result;
  const second = nextWord(rest);
  if (!second && (callSigns.has(subject) || CARD.test(subject))) return ["open", line];
  if (second && callSigns.has(subject) && callSigns.has(callSignOf(rest, callSigns)[0]))
    throw new Mistake("Say what the units are doing, as in: 1A12 1A14 er. Some commands take only one unit.");
  const secondVerb = second && callSigns.has(subject) && verbFor(language, second.word.toLowerCase());
  if (second && (secondVerb === "cancel" || secondVerb === "close"))
    throw new Mistake(`“${second.word}” is for a whole call. To take one unit off its call, clear it.`);
  throw new Mistake(`“${(second && callSigns.has(subject) ? second : first).word}” is not a command.`);
}

/** @param {Language} language @param {string} word */
const verbFor = ({ words }, word) => (Object.hasOwn(words, word) ? words[word] : undefined);

/**
 * @param {string} text
 * @param {Language} language
 * @param {Set<string>} callSigns
 * @returns {[string, string] | null} the verb that starts the text, which may be a phrase, and the rest
 */
function leadingVerb(text, language, callSigns) {
  const first = nextWord(text);
  if (!first) return null;
  const [word, rest] = [first.word.toLowerCase(), first.rest];
  const name = verbFor(language, word);
  const isOneWord = name && (language.own.includes(word) || callSigns.has(callSignOf(rest, callSigns)[0]));
  for (const [phrase, verb] of isOneWord ? [] : Object.entries(language.words)) {
    if (!phrase.startsWith(`${word} `)) continue;
    const match = new RegExp(`^${phrase.slice(word.length).replaceAll(" ", " +")}(?![^\\s,;])`, "i").exec(
      rest,
    );
    if (match) return [verb, rest.slice(match[0].length)];
  }
  return name ? [name, rest] : null;
}

/**
 * Find a verb that follows its units, as it does on the radio: "1A12 10-97", "1A12 97" or "1A12 1A14 en
 * route".
 * @param {string} subject
 * @param {string} text
 * @param {Language} language
 * @param {Set<string>} callSigns
 * @returns {[string, string] | null}
 */
function verbAfter(subject, text, language, callSigns) {
  const subjects = [subject];
  for (let next = nextWord(text); next; ) {
    const [unit, after] = callSignOf(next.from, callSigns);
    const tenCode = callSigns.has(subject) && !callSigns.has(unit) && verbFor(language, `10-${next.word}`);
    const [name, rest] = leadingVerb(next.from, language, callSigns) ?? [tenCode, next.rest];
    if (name) {
      const units = language.verbs[name]?.units ?? "";
      const fits = subjects[1] ? ["known", "many"].includes(units) : units !== "none" || CARD.test(subject);
      return fits ? [name, `${subjects.join(", ")} ${rest}`] : null;
    }
    if (!callSigns.has(unit) || !callSigns.has(subject)) break;
    subjects.push(unit);
    next = nextWord(after);
  }
  return null;
}

/**
 * @param {Command} command
 * @param {Verb} verb
 * @param {string} unit
 * @param {Set<string>} callSigns
 */
function acceptsUnit({ verb: name, units, cards }, verb, unit, callSigns) {
  const isFull = verb.units === "one" && (units.length || (verb.text === "free" && cards.length));
  const mustBeKnown =
    (verb.units === "known" && (units.length || cards.length)) ||
    ["note", "person", "vehicle", "tow"].includes(name);
  return verb.units !== "none" && !isFull && !unit.startsWith("@") && (!mustBeKnown || callSigns.has(unit));
}

/**
 * Read a call sign from the start of the text. This is the longest match on the board, or else one word, or a
 * word and its number, as in Engine 5.
 * @param {string} text
 * @param {Set<string>} known
 * @returns {[string, string]} the call sign, and the rest
 */
function callSignOf(text, known) {
  const from = nextWord(text)?.from ?? "";
  const words = [...(from.split(/[,;]/)[0] ?? "").matchAll(/\S+/g)].slice(0, 4);
  /** @type {[string, string][]} */
  const spans = words.map(({ index, 0: word }) => [
    normalizeCode(from.slice(0, index + word.length)),
    from.slice(index + word.length),
  ]);
  const isNumbered = /^[\p{L}_]{3,} [0-9]+$/u.test(spans[1]?.[0] ?? "") && !known.has(words[1]?.[0] ?? "");
  const longestFirst = [...spans].reverse();
  const exact = longestFirst.find(([sign]) => known.has(sign));
  if (exact) return exact;
  for (const [typed, rest] of longestFirst) {
    const sign = /[#@]/.test(typed) ? undefined : matchCallSign(typed, known);
    if (sign) return [sign, rest];
  }
  return spans[isNumbered ? 1 : 0] ?? ["", ""];
}

/**
 * @param {Command} command
 * @param {Verb} verb
 * @param {string} text
 */
function takeText(command, verb, text) {
  let rest = text;
  for (const time of verb.timed ? [...text.matchAll(TIME)].reverse() : []) {
    const after = rest.slice(time.index + time[0].length).trimStart();
    const endsACall = verb.text === "call" && /^(;|$)/.test(after) && CLEARLY_A_TIME.test(time[1] ?? "");
    if (verb.text === "code" || endsACall) {
      setTime(command, time[1]);
      rest = `${rest.slice(0, time.index).trimEnd()} ${after}`;
    }
  }
  command.text = rest
    .trim()
    .replace(verb.text === "call" ? /^[, ]+/ : /^[,; ]+/, "")
    .trim();
  if (command.text && verb.text === "none") throw new Mistake(`“${command.text}” does not belong here.`);
}

/**
 * @param {Command} command
 * @param {string | undefined} time
 */
function setTime(command, time) {
  if (!time) throw new Mistake("Put the time right after @, as in @1432 or @-5.");
  if (command.time) throw new Mistake("Enter only one @time.");
  command.time = time;
}

/**
 * @param {string} text LOCATION; TYPE; WHAT HAPPENED, with a priority such as p2 as a further piece
 * @returns {Record<string, string>}
 */
export function callFields(text) {
  const [location = "", ...pieces] = text.split(";").map((piece) => piece.trim());
  const marked = [...pieces.slice(0, 2), ...pieces.slice(-1)].find((piece) => /^p ?[0-9]{1,2}$/i.test(piece));
  if (marked) pieces.splice(pieces.indexOf(marked), 1);
  const [call_type = "", ...narrative] = pieces;
  const fields = {
    location,
    call_type,
    priority: marked?.slice(1).trim() ?? "",
    narrative: narrative.filter(Boolean).join("; "),
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value));
}
