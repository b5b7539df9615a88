import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/"] },
  js.configs.recommended,
  { ignores: ["crates/viewer/page/**", "crates/js/{src,example}/**"], languageOptions: { globals: globals.node } },
  {
    files: ["crates/viewer/page/**", "crates/js/{src,example}/**", ".ci/viewer/{desk,drive,*.test}.mjs"],
    languageOptions: { globals: globals.browser },
  },
  // Text from a job must never be read as markup.
  {
    rules: {
      "no-restricted-syntax": ["error", "Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML|srcdoc)$/]"],
    },
  },
];
