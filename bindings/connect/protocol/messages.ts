// All the tables, and the TypeScript types that follow from them.
import { EXPRESSION_ENUMS, EXPRESSION_MESSAGES } from "./expressions.js";
import { ML_ENUMS, ML_MESSAGES } from "./ml.js";
import { OPERATOR_ENUMS, OPERATOR_MESSAGES } from "./operators.js";
import { PLAN_ENUMS, PLAN_MESSAGES } from "./plans.js";
import { type METHODS, SERVICE_ENUMS, SERVICE_MESSAGES } from "./service.js";
import type { Scalars } from "./table.js";
import { TYPE_MESSAGES } from "./types.js";

type Messages = typeof SERVICE_MESSAGES &
  typeof PLAN_MESSAGES &
  typeof TYPE_MESSAGES &
  typeof OPERATOR_MESSAGES &
  typeof EXPRESSION_MESSAGES &
  typeof ML_MESSAGES;
type Enums = typeof SERVICE_ENUMS &
  typeof PLAN_ENUMS &
  typeof OPERATOR_ENUMS &
  typeof EXPRESSION_ENUMS &
  typeof ML_ENUMS;

export const MESSAGES: Messages = {
  ...SERVICE_MESSAGES,
  ...PLAN_MESSAGES,
  ...TYPE_MESSAGES,
  ...OPERATOR_MESSAGES,
  ...EXPRESSION_MESSAGES,
  ...ML_MESSAGES,
};
export const ENUMS: Enums = { ...SERVICE_ENUMS, ...PLAN_ENUMS, ...OPERATOR_ENUMS, ...EXPRESSION_ENUMS, ...ML_ENUMS };

export type MessageName = keyof Messages;

type ValueOf<Type> = Type extends keyof Scalars
  ? Scalars[Type]
  : Type extends keyof Enums
    ? keyof Enums[Type]
    : Type extends MessageName
      ? Message<Type>
      : never;

type FieldOf<Spec> = Spec extends readonly [number, infer Type, "repeated"]
  ? readonly ValueOf<Type>[]
  : Spec extends readonly [number, infer Type]
    ? ValueOf<Type>
    : never;

/** A field that was not sent is absent, which for most scalars means zero, false or empty. */
export type Message<Name extends MessageName> = {
  readonly [Field in keyof Messages[Name]]?: FieldOf<Messages[Name][Field]>;
};

export type Method = keyof typeof METHODS;
export type RequestOf<Name extends Method> = Message<(typeof METHODS)[Name][0]>;
export type ResponseOf<Name extends Method> = Message<(typeof METHODS)[Name][1]>;
