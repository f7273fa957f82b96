// A page's scripts are joined into one, so each may use what another declares at its top level.
import { readFileSync, readdirSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const ASSETS = "maps/arcgis_route_maps/assets";

function topLevelNames(file) {
  const source = readFileSync(`${ASSETS}/${file}`, "utf8");
  return [...source.matchAll(/^(?:function|const|let|class) (\w+)/gm)].map((found) => found[1]);
}

const scripts = readdirSync(ASSETS).filter((file) => file.endsWith(".js"));
const shared = Object.fromEntries(scripts.flatMap(topLevelNames).map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  {
    files: [`${ASSETS}/*.js`],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, ...shared, L: "readonly" } },
    rules: {
      "no-empty": ["error", { allowEmptyCatch: true }],
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
    },
  },
  {
    // The planner's scripts are modules, and import what they use.
    files: ["planner/arcgis_route_planner/assets/**/*.js"],
    languageOptions: { sourceType: "module", globals: { ...globals.browser, L: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text must stay text. Build nodes with element().",
        })),
      ],
      "no-sequences": ["error", { allowInParentheses: false }],
      "prefer-const": "error",
    },
  },
];
