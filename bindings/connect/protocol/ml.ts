// MLlib (ml.proto, ml_common.proto).
import type { EnumTable, MessageTable } from "./table.js";

export const ML_MESSAGES = {
  MlCommand: {
    fit: [1, "MlCommand.Fit"],
    fetch: [2, "Fetch"],
    delete: [3, "MlCommand.Delete"],
    write: [4, "MlCommand.Write"],
    evaluate: [6, "MlCommand.Evaluate"],
  },
  "MlCommand.Fit": { estimator: [1, "MlOperator"], params: [2, "MlParams"], dataset: [3, "Relation"] },
  "MlCommand.Evaluate": { evaluator: [1, "MlOperator"], params: [2, "MlParams"], dataset: [3, "Relation"] },
  "MlCommand.Delete": { objRefs: [1, "ObjectRef", "repeated"] },
  "MlCommand.Write": {
    objRef: [2, "ObjectRef"],
    params: [3, "MlParams"],
    path: [4, "string"],
    shouldOverwrite: [5, "bool"],
  },
  MlCommandResult: {
    param: [1, "Expression.Literal"],
    summary: [2, "string"],
    operatorInfo: [3, "MlCommandResult.MlOperatorInfo"],
  },
  "MlCommandResult.MlOperatorInfo": { objRef: [1, "ObjectRef"], warningMessage: [5, "string"] },
  MlRelation: { transform: [1, "MlRelation.Transform"], fetch: [2, "Fetch"] },
  "MlRelation.Transform": {
    objRef: [1, "ObjectRef"],
    transformer: [2, "MlOperator"],
    input: [3, "Relation"],
    params: [4, "MlParams"],
  },
  Fetch: { objRef: [1, "ObjectRef"], methods: [2, "Fetch.Method", "repeated"] },
  "Fetch.Method": { method: [1, "string"] },
  MlOperator: { name: [1, "string"], uid: [2, "string"], type: [3, "MlOperator.OperatorType"] },
  MlParams: { params: [1, "MlParams.ParamsEntry", "repeated"] },
  "MlParams.ParamsEntry": { key: [1, "string"], value: [2, "Expression.Literal"] },
  ObjectRef: { id: [1, "string"] },
} as const satisfies MessageTable;

export const ML_ENUMS = {
  "MlOperator.OperatorType": { OPERATOR_TYPE_ESTIMATOR: 1, OPERATOR_TYPE_TRANSFORMER: 2, OPERATOR_TYPE_EVALUATOR: 3 },
} as const satisfies EnumTable;
