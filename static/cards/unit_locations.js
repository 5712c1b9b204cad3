/**
 * Works out where a unit is, or is going, when that is not simply its call's address. Every list and alert
 * uses the result, so they all agree.
 */

/** @typedef {import("./board_data.js").Board} Board */

/**
 * Return a unit on this card that has an emergency somewhere other than the call's address.
 * @param {Board} board
 * @param {string} key the card's key
 * @returns {import("./board_data.js").Unit | undefined}
 */
export function inDangerAwayFrom({ cards, units }, key) {
  const address = cards.get(key)?.fields.location;
  return [...units.values()].find(
    ({ emergency, turns: [assignment] }) =>
      emergency && assignment?.card === key && assignment.place !== address,
  );
}

/**
 * Set the locations of backup units, and of units that may be at a call's old address. A unit is replaced
 * rather than modified, because it may be the server's copy.
 * @param {Board} board
 */
export function locateUnits(board) {
  const isAnyInDanger = [...board.units.values()].some((unit) => unit.emergency);
  for (const unit of board.units.values()) {
    const [assignment, ...later] = unit.turns;
    const card = board.cards.get(assignment?.card ?? "");
    if (!assignment || !card) continue;
    const isBackup = isAnyInDanger && !unit.emergency && assignment.place === `To ${card.fields.location}`;
    const unitInDanger = isBackup && inDangerAwayFrom(board, card.key);
    const [old, changedAt] = card.oldAddress ?? [];
    // The unit arrived before the address was corrected, and has not been told.
    const mayBeAtOld =
      old &&
      assignment.place === card.fields.location &&
      Date.parse(assignment.since ?? "") <= Date.parse(changedAt ?? "");
    const place = unitInDanger
      ? `To ${unitInDanger.sign}: ${unitInDanger.place.replace(/^To /, "on the way to ")}`
      : mayBeAtOld && `${old}, or ${assignment.place}`;
    if (place) board.units.set(unit.sign, { ...unit, place, turns: [{ ...assignment, place }, ...later] });
  }
}
