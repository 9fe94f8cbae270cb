import { TestEnvironment } from "jest-environment-node";

/** The addon makes its typed arrays in Node's main realm, so tests must see that realm's classes. */
export default class MainRealmArrays extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    Object.assign(this.global, { Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array });
  }
}
