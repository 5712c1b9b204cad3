/** Describes an unsent action in words. */

import { statusLabel } from "../board_data.js";
import { DETAILS, fieldNamed } from "../description.js";

/** @typedef {Record<string, string>} Action */

/** @param {Action} action @returns {string} the same wording as cards/involved.py */
export function involvedLine({
  kind = "",
  role,
  name,
  plate,
  company,
  description,
  born,
  phone,
  vin,
  destination,
}) {
  const details = [name, plate && `plate ${plate.toUpperCase()}`, company, description];
  details.push(
    born && `DOB ${born}`,
    phone && `phone ${phone}`,
    vin && `VIN ${vin}`,
    destination && `to ${destination}`,
  );
  return `${role || kind.slice(0, 1).toUpperCase() + kind.slice(1)}: ${details.filter(Boolean).join(", ")}`;
}

/** @param {Action} action */
export function describeAction(action) {
  const { type = "", stamp = "", busy, disposition, text, field = "", value, place, reason } = action;
  const unit = (action.unit ?? "").toUpperCase();
  const call = ["location", "call_type", "narrative", ...DETAILS.map(({ name }) => name), "plate", "vehicle"];
  const trip = [action.destination, action.mileage, action.start_mileage, action.end_mileage];
  /** @type {Record<string, (string | undefined)[]>} */
  const piecesByType = {
    "card.open": [
      action.stop ? "Traffic stop" : action.incomplete ? "On hold" : "New call",
      unit && `${unit} on scene`,
      action.priority && `priority ${action.priority}`,
      ...call.map((name) => action[name]),
    ],
    "card.note": [`Note: ${text}`],
    "card.close": ["Closed", disposition],
    "card.cancel": ["Canceled", reason],
    "card.complete": ["No longer on hold"],
    "card.receive": ["Acknowledged"],
    "card.edit": [`Changed ${fieldNamed(field)?.label.toLowerCase() ?? field} to: ${value}`],
    "involved.save": [involvedLine(action)],
    "alert.resolve": [action.use ? `Chose the other ${action.use.replace("_", " ")}` : "Alert acknowledged"],
    "timer.acknowledge": [unit ? `${unit} answered a status check` : "Pending timer restarted"],
    "unit.check": [`${unit} answered a status check`],
    "unit.dispatch": [`${unit} dispatched`, busy],
    "unit.join": [`${unit} self-assigned to the call`, statusLabel(action.status ?? "").toLowerCase()],
    "unit.stamp": [`${unit} ${statusLabel(stamp).toLowerCase()}`, disposition, ...trip],
    "unit.transport": [`${unit} transport`, ...trip],
    "unit.move": [`${unit} now at ${place}`],
    "unit.busy": [`${unit} busy`, action.activity, place, action.minutes && `check in ${action.minutes}m`],
    "unit.available": [`${unit} back in service`],
    "unit.duty": [
      `${unit} ${action.duty === "on" ? "on duty" : statusLabel(action.duty ?? "changed").toLowerCase()}`,
      reason,
      action.crew,
    ],
    "unit.emergency": [action.over ? `${unit}'s emergency is over` : `EMERGENCY: ${unit} needs help`, place],
    "lookout.post": [`BOLO: ${text}`],
    "lookout.cancel": ["BOLO canceled"],
    "shift.hand_over": [`Shift handed over to ${action.to}`, action.note],
  };
  return (piecesByType[type] ?? [type]).filter(Boolean).join(" · ");
}
