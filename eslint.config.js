import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".*/", "**/site-packages/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }], complexity: ["error", 16] } },
  { files: ["assets/**"], languageOptions: { globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
