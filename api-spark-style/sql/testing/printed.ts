/** What `work` gives, and what it prints. */
export async function capturing<Result>(work: () => Result | Promise<Result>) {
  let printed = "";
  const { log } = console;
  console.log = (text) => void (printed += `${text}\n`);
  try {
    return { result: await work(), printed };
  } finally {
    console.log = log;
  }
}
