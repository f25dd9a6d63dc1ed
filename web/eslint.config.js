import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["generated"] },
  js.configs.recommended,
  { languageOptions: { globals: { RELEASE: "readonly" } } },
  { files: ["page/**", "guard.js", "tests/**"], languageOptions: { globals: globals.browser } },
  { files: ["worker/**"], languageOptions: { globals: globals.worker } },
  { files: ["service-worker.js"], languageOptions: { globals: globals.serviceworker } },
  { files: ["build.js", "serve.js", "tests/**"], languageOptions: { globals: globals.node } },
  { files: ["guard.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
];
