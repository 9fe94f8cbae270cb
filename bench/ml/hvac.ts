// Runs the example itself, and then prints its answer.
import { predictions } from "../../examples/hvac.js";

console.log(JSON.stringify(predictions.map(({ probability }) => probability.get(1))));
