// Numbers and names as people read them.

const SYMBOLS = { C: "°C", F: "°F", R: "°R", ohm: "Ω" };
const CAPITALS = {
  hart: "HART",
  cvd: "Callendar-Van Dusen",
  steinhart: "Steinhart-Hart",
  sv: "SV",
  tv: "TV",
  qv: "QV",
};

export const NO_VALUE = "—";

export const symbol = (unit) => SYMBOLS[unit] ?? unit ?? "";

export const isTemperature = (unit) => ["C", "F", "K", "R"].includes(unit);

export function quantity(value, unit, digits = isTemperature(unit) ? 2 : 3) {
  if (value == null) return NO_VALUE;
  return `${value
    .toFixed(digits)
    .replace(/^-(?=[0.]+$)/, "")
    .replace("-", "−")} ${symbol(unit)}`;
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** `sensor1` is "Sensor 1", and `alarm_high_ma` is "Alarm high": the unit stands beside the field. */
export function title(name) {
  const words = name
    .replace(/_(ma|hz)$/, "")
    .replace(/sensor(\d)/, "sensor $1")
    .replace(/[._]/g, " ");
  return CAPITALS[name] ?? sentence(words);
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const clock = (seconds) => new Date(seconds * 1000).toLocaleTimeString([], { hourCycle: "h23" });

export function duration(seconds) {
  const pad = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${pad(seconds / 60)}:${pad(seconds)}`;
}
