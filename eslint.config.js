import js from "@eslint/js";
import globals from "globals";

export default [
  // These three are older than the checks, and have no `// @ts-check` either.
  { ignores: ["epiexp/browser/{chooser,clock,words}.js", ".*/"] },
  { ...js.configs.recommended, files: ["epiexp/**/*.js"], languageOptions: { globals: globals.browser } },
];
