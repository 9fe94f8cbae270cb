import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const tests = ["**/*.test.ts", "**/testing/**", "tests/**"];

/** Imports run one way: facade, then bindings, then native. */
function forbidImports(folder, forbidden) {
  const patterns = forbidden.map((name) => ({ regex: `/${name}/`, message: `${folder} may not import ${name}.` }));
  return { files: [`${folder}/**`], ignores: tests, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", "build", ".cache", ".blockfit", "docs/reference"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { "no-undef": "off", eqeqeq: ["error", "always", { null: "ignore" }] } },
  {
    files: ["**/*.ts"],
    ignores: tests,
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { project: "tsconfig.json" } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      "max-lines": ["error", 600],
    },
  },
  // With noUncheckedIndexedAccess, `!` is how a loop says that its index is in range.
  { rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  forbidImports("bindings", ["api-r-style", "api-spark-style"]),
  forbidImports("api-r-style", ["api-spark-style"]),
  forbidImports("api-spark-style", ["api-r-style"]),
);
