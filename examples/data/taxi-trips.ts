import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { TRIP_COLUMNS } from "../taxi/columns.js";

/** About as many as the tutorial's file, a thousandth of New York's trips in 2013. */
const TUTORIAL_TRIPS = 170_000;
const YEAR_START = Date.UTC(2013, 0, 1);
const DAY = 86_400_000;

let state = 0;
const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const cents = (amount: number): number => Math.round(amount * 100) / 100;
const timeText = (time: number): string => new Date(time).toISOString().slice(0, 19).replace("T", " ");

/** The first choice whose bound is above a random number, or else the last. */
function pick<Choice>(choices: readonly Choice[], bounds: readonly number[]): Choice {
  const draw = uniform();
  return choices.at(bounds.findIndex((bound) => draw < bound))!;
}

function trip(): unknown[] {
  const start = new Date(YEAR_START + Math.floor(uniform() * 365 * 86_400) * 1000);
  const rate = pick([1, 2, 5, 3, 4, 6], [0.974, 0.992, 0.996, 0.998, 0.9995]);
  const miles = cents(rate === 2 ? 17 + normal() : Math.exp(0.6 + 0.8 * normal()));
  const seconds = Math.round((120 + 230 * miles ** 0.85) * Math.exp(0.3 * normal()));
  const fare = rate === 2 ? 52 : Math.round(2 * (2.5 + 2.1 * miles + seconds / 210)) / 2;
  const payment = pick(["CRD", "CSH", "NOC", "DIS"], [0.535, 0.995, 0.998]);
  const share = pick([0.2, 0.25, 0.3, 0.05 + 0.15 * uniform(), 0], [0.45, 0.55, 0.58, 0.97]);
  const tip = payment === "CRD" ? cents(fare * share) : 0;
  const [surcharge, tolls] = [start.getUTCHours() >= 20 ? 0.5 : 0, rate === 2 ? 5.33 : 0];
  const place = (): string[] => [(-73.98 + normal() / 40).toFixed(6), (40.75 + normal() / 40).toFixed(6)];
  const id = (): string =>
    Math.floor(uniform() * 2 ** 31)
      .toString(16)
      .padStart(8, "0")
      .repeat(4)
      .toUpperCase();
  return [
    ...[id(), id(), pick(["CMT", "VTS"], [0.51]), rate, "N"],
    ...[timeText(start.getTime()), timeText(start.getTime() + seconds * 1000)],
    ...[start.getUTCHours(), Math.floor((start.getTime() - YEAR_START) / (7 * DAY)) + 1, start.getUTCDay()],
    ...[pick([1, 2, 5, 3, 6, 4, 0], [0.7, 0.84, 0.9, 0.94, 0.98, 0.999]), seconds, miles, ...place(), ...place()],
    ...[cents(miles * 0.75), payment, fare, surcharge, 0.5, tip, tolls, cents(fare + surcharge + 0.5 + tip + tolls)],
    ...[Number(tip > 0), [0, 5, 10, 20].filter((bound) => tip > bound).length],
  ];
}

/** Writes trips.tsv: made-up trips with the tutorial's 27 columns. Most who pay by card tip a share of the fare. */
export function writeTrips(folder: string, count: number = TUTORIAL_TRIPS): string {
  state = 2013;
  const lines = Array.from({ length: count }, () => trip().join("\t"));
  const path = join(folder, "trips.tsv");
  writeFileSync(path, [TRIP_COLUMNS.join("\t"), ...lines, ""].join("\n"));
  return path;
}
