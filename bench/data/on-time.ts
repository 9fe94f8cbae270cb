// Made-up flights in the layout of the Bureau of Transportation Statistics' on-time files: 44 columns and a comma at
// the end of every line, quoted codes and clock times, two decimals on measures, empty fields for what is missing.
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { dataFolder, seededRandom } from "./seeded.js";

const COLUMNS = `YEAR MONTH DAY_OF_MONTH DAY_OF_WEEK FL_DATE UNIQUE_CARRIER TAIL_NUM FL_NUM ORIGIN_AIRPORT_ID ORIGIN
  ORIGIN_STATE_ABR DEST_AIRPORT_ID DEST DEST_STATE_ABR CRS_DEP_TIME DEP_TIME DEP_DELAY DEP_DELAY_NEW DEP_DEL15
  DEP_DELAY_GROUP TAXI_OUT WHEELS_OFF WHEELS_ON TAXI_IN CRS_ARR_TIME ARR_TIME ARR_DELAY ARR_DELAY_NEW ARR_DEL15
  ARR_DELAY_GROUP CANCELLED CANCELLATION_CODE DIVERTED CRS_ELAPSED_TIME ACTUAL_ELAPSED_TIME AIR_TIME FLIGHTS DISTANCE
  DISTANCE_GROUP CARRIER_DELAY WEATHER_DELAY NAS_DELAY SECURITY_DELAY LATE_AIRCRAFT_DELAY`.split(/\s+/);

const ROWS_IN_MONTH = 500_000;
const AIRPORTS = 235;
const CARRIERS = 15;
const CANCELLED_SHARE = 0.015;

function letters(number: number, count: number): string {
  return Array.from({ length: count }, (_, at) => String.fromCharCode(65 + (Math.floor(number / 26 ** at) % 26))).join(
    "",
  );
}

const airports = Array.from(
  { length: AIRPORTS },
  (_, at) => `${10135 + 23 * at},"${letters(at * 73, 3)}","${letters((at % 50) * 13, 2)}"`,
);
const carriers = Array.from({ length: CARRIERS }, (_, at) => letters(at * 41, 2));
const clocks = Array.from(
  { length: 1440 },
  (_, minute) => `"${String(Math.floor(minute / 60) * 100 + (minute % 60)).padStart(4, "0")}"`,
);

function clock(minute: number): string {
  return clocks[(minute + 1440) % 1440]!;
}

function delayFields(delay: number): string {
  return `${delay}.00,${Math.max(delay, 0)}.00,${Number(delay >= 15)}.00,${Math.min(Math.max(Math.floor(delay / 15), -2), 12)}`;
}

/** Rows come in no order, which is harder on every reader than the real files' order by carrier and flight. */
function flight(month: number, random: () => number): string {
  const below = (limit: number): number => Math.floor(random() * limit);
  const busyAirport = (): number => Math.floor(random() ** 2.5 * AIRPORTS);
  const date = new Date(Date.UTC(2012, month - 1, 1 + below(28)));
  const weekday = date.getUTCDay() || 7;
  const [carrier, origin, dest] = [carriers[below(CARRIERS)]!, busyAirport(), busyAirport()];
  const distance = 70 + Math.floor((((origin + 1) * (dest + 1) * 0.618) % 1) ** 2 * 2600);
  const [departure, planned] = [330 + 5 * below(205), 35 + Math.round(distance / 7.8)];
  const head = `2012,${month},${date.getUTCDate()},${weekday},${date.toISOString().slice(0, 10)},"${carrier}","N${100 + below(900)}${carrier}","${1 + below(6500)}",${airports[origin]},${airports[dest]},${clock(departure)}`;
  const tail = `1.00,${distance}.00,${Math.min(1 + Math.floor(distance / 250), 11)}`;
  if (random() < CANCELLED_SHARE)
    return `${head},"",,,,,,"","",,${clock(departure + planned)},"",,,,,1.00,"B",0.00,${planned}.00,,,${tail},,,,,,\n`;

  const late = random() < 0.2 + 0.01 * weekday ? Math.floor(-45 * Math.log(1 - random())) : 0;
  const departureDelay = below(14) - 9 + late + (origin % 5);
  const [taxiOut, taxiIn, airTime] = [8 + below(18), 3 + below(9), planned - 34 + below(16)];
  const elapsed = taxiOut + airTime + taxiIn;
  const arrivalDelay = departureDelay + elapsed - planned;
  const left = departure + departureDelay;
  const causes =
    arrivalDelay >= 15 ? `${arrivalDelay >> 1}.00,0.00,${arrivalDelay - (arrivalDelay >> 1)}.00,0.00,0.00` : ",,,,";
  const leaving = `${clock(left)},${delayFields(departureDelay)},${taxiOut}.00,${clock(left + taxiOut)}`;
  const landing = `${clock(left + taxiOut + airTime)},${taxiIn}.00,${clock(departure + planned)},${clock(left + elapsed)},${delayFields(arrivalDelay)}`;
  return `${head},${leaving},${landing},0.00,"",0.00,${planned}.00,${elapsed}.00,${airTime}.00,${tail},${causes},\n`;
}

/** A folder of twelve monthly files: 6 million rows, about 1.3 GB. */
export function onTimeFolder(): Promise<string> {
  return dataFolder("on-time-1", (folder) => {
    for (let month = 1; month <= 12; month++) {
      const random = seededRandom(month);
      const file = openSync(join(folder, `airOT2012${String(month).padStart(2, "0")}.csv`), "w");
      writeSync(file, `${COLUMNS.map((name) => `"${name}",`).join("")}\n`);
      for (let row = 0; row < ROWS_IN_MONTH; row += 1000)
        writeSync(file, Array.from({ length: 1000 }, () => flight(month, random)).join(""));
      closeSync(file);
    }
  });
}
