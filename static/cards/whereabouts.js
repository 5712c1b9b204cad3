/**
 * Works out where a unit is, or is going, when that is not simply its call's address. Every list and alert
 * uses the result, so they all agree.
 */

/** @typedef {import("./facts.js").Board} Board */

/**
 * Return a unit on this card that has an emergency somewhere other than the call's address.
 * @param {Board} board
 * @param {string} key the card's key
 * @returns {import("./facts.js").Unit | undefined}
 */
export function inDangerAwayFrom({ cards, units }, key) {
  const address = cards.get(key)?.fields.location;
  return [...units.values()].find(
    ({ emergency, turns: [turn] }) => emergency && turn?.card === key && turn.place !== address,
  );
}

/**
 * Set the locations of backup units, and of units that may be at a call's old address. A unit is replaced
 * rather than modified, because it may be the server's copy.
 * @param {Board} board
 */
export function placeUnits(board) {
  const isAnyInDanger = [...board.units.values()].some((unit) => unit.emergency);
  for (const unit of board.units.values()) {
    const [turn, ...later] = unit.turns;
    const card = board.cards.get(turn?.card ?? "");
    if (!turn || !card) continue;
    const isBackup = isAnyInDanger && !unit.emergency && turn.place === `To ${card.fields.location}`;
    const helped = isBackup && inDangerAwayFrom(board, card.key);
    const [old, changedAt] = card.oldAddress ?? [];
    // The unit arrived before the address was corrected, and has not been told.
    const mayBeAtOld =
      old &&
      turn.place === card.fields.location &&
      Date.parse(turn.since ?? "") <= Date.parse(changedAt ?? "");
    const place = helped
      ? `To ${helped.sign}: ${helped.place.replace(/^To /, "on the way to ")}`
      : mayBeAtOld && `${old}, or ${turn.place}`;
    if (place) board.units.set(unit.sign, { ...unit, place, turns: [{ ...turn, place }, ...later] });
  }
}
