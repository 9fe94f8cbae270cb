import type { Location } from "./storage.js";

/** The last write asked for, by target. */
const lastWrites = new Map<string, Promise<unknown>>();

/** Makes this process's writes to one target take turns, so that no append is lost. */
export async function inTurn(location: Location, write: () => Promise<void>): Promise<void> {
  const target = location.storage.id + location.path;
  const turn = Promise.allSettled([lastWrites.get(target)]).then(write);
  lastWrites.set(target, turn);
  try {
    await turn;
  } finally {
    if (lastWrites.get(target) === turn) lastWrites.delete(target);
  }
}
