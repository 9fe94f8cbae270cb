// Relations and commands (relations.proto, commands.proto).
import { OPERATORS } from "./operators.js";
import { type EnumTable, type MessageTable, STRING_ENTRY } from "./table.js";

export const PLAN_MESSAGES = {
  Plan: { root: [1, "Relation"], command: [2, "Command"] },

  Relation: { ...OPERATORS, read: [2, "Read"], sql: [10, "SQL"], localRelation: [11, "LocalRelation"] },
  SQL: {
    query: [1, "string"],
    namedArguments: [4, "SQL.NamedArgumentsEntry", "repeated"],
    posArguments: [5, "Expression", "repeated"],
  },
  "SQL.NamedArgumentsEntry": { key: [1, "string"], value: [2, "Expression"] },
  LocalRelation: { data: [1, "bytes"], schema: [2, "string"] },
  Read: { namedTable: [1, "Read.NamedTable"], dataSource: [2, "Read.DataSource"] },
  "Read.NamedTable": { unparsedIdentifier: [1, "string"] },
  "Read.DataSource": {
    format: [1, "string"],
    schema: [2, "string"],
    options: [3, "Read.DataSource.OptionsEntry", "repeated"],
    paths: [4, "string", "repeated"],
  },
  "Read.DataSource.OptionsEntry": STRING_ENTRY,

  Command: {
    writeOperation: [2, "WriteOperation"],
    createDataframeView: [3, "CreateDataFrameViewCommand"],
    sqlCommand: [5, "SqlCommand"],
    mlCommand: [17, "MlCommand"],
  },
  SqlCommand: { input: [6, "Relation"] },
  CreateDataFrameViewCommand: { input: [1, "Relation"], name: [2, "string"], replace: [4, "bool"] },
  WriteOperation: {
    input: [1, "Relation"],
    source: [2, "string"],
    path: [3, "string"],
    table: [4, "WriteOperation.SaveTable"],
    mode: [5, "WriteOperation.SaveMode"],
    partitioningColumns: [7, "string", "repeated"],
    options: [9, "WriteOperation.OptionsEntry", "repeated"],
  },
  "WriteOperation.SaveTable": {
    tableName: [1, "string"],
    saveMethod: [2, "WriteOperation.SaveTable.TableSaveMethod"],
  },
  "WriteOperation.OptionsEntry": STRING_ENTRY,
} as const satisfies MessageTable;

export const PLAN_ENUMS = {
  "WriteOperation.SaveMode": {
    SAVE_MODE_APPEND: 1,
    SAVE_MODE_OVERWRITE: 2,
    SAVE_MODE_ERROR_IF_EXISTS: 3,
    SAVE_MODE_IGNORE: 4,
  },
  "WriteOperation.SaveTable.TableSaveMethod": { TABLE_SAVE_METHOD_SAVE_AS_TABLE: 1, TABLE_SAVE_METHOD_INSERT_INTO: 2 },
} as const satisfies EnumTable;
