// Runs the example itself, and then prints its answer. RMSEs are left out: they vary too much with the random split.
import { figures } from "../../examples/taxi.js";

console.log(JSON.stringify([...figures].filter(([name]) => !name.includes("RMSE"))));
