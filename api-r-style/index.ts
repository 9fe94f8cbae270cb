export { BlockfitError, type ErrorCode } from "../bindings/support/error.js";
