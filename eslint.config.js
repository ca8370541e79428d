const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { ignores: ["client/viewer/**"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
  {
    files: ["client/viewer/**/*.js"],
    languageOptions: { globals: globals.browser },
    // Names from files must stay text.
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
