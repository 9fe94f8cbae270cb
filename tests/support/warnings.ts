import { jest } from "@jest/globals";

/** The warnings that `work` raises. They are not printed. */
export async function warningsOf(work) {
  const spy = jest.spyOn(process, "emitWarning").mockImplementation(() => {});
  try {
    await work();
    return spy.mock.calls.map(([message]) => message);
  } finally {
    spy.mockRestore();
  }
}
