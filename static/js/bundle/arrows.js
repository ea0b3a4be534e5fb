// Writes the functions of minified code as arrow functions, where that means the same. One form gzips better than two.
//
// Usage: node arrows.js script|module < code

import { readFileSync } from "node:fs";
import { parse } from "acorn";
import { minify } from "uglify-js";

const [, , sourceType] = process.argv;
const text = readFileSync(0, "utf8");

/** @type {[start: number, end: number, text: string][]} */
const edits = [];

/** @param {import("acorn").Function} node */
const canBeArrow = ({ start, end, id, generator }) =>
  !generator && !/\b(this|arguments)\b/.test(text.slice(start, end)) && !(id && text.includes(`new ${id.name}(`));

/**
 * @param {import("acorn").Function} node
 * @param {string} before
 * @param {string} after
 */
function rewrite({ start, end, body, async }, before, after) {
  const result = body.body[0]?.type === "ReturnStatement" && !body.body[1] && body.body[0].argument;
  edits.push([start, text.indexOf("(", start), before + (async ? "async" : "")]);
  // A result that starts with a bracket may start inside it, so the cut is after the word.
  if (result) edits.push([body.start, body.start + "{return".length, "=>("], [end - 1, end, `)${after}`]);
  else edits.push([body.start, body.start, "=>"], [end, end, after]);
}

JSON.stringify(parse(text, { ecmaVersion: "latest", sourceType }), (_, node) => {
  const isWrittenOut =
    node?.type === "FunctionExpression" && /^(async )?function/.test(text.slice(node.start, node.body.start));
  if (isWrittenOut && !node.id && canBeArrow(node)) rewrite(node, "(", ")");
  if (node?.type === "Program" || node?.type === "BlockStatement") {
    // Only those at the top of a block need no hoisting.
    const top = node.body.findIndex((statement) => statement.type !== "FunctionDeclaration");
    const isArrow = (i) => (top < 0 || i < top) && node.body[i] && canBeArrow(node.body[i]);
    for (const [i, each] of node.body.entries()) {
      // They make one declaration, along with a let that follows them.
      if (isArrow(i)) {
        const goesOn = isArrow(i + 1) || (i + 1 === top && text.startsWith("let ", each.end));
        rewrite(each, `${isArrow(i - 1) ? "" : "let "}${each.id.name}=`, goesOn ? "," : ";");
      } else if (i === top && isArrow(i - 1) && text.startsWith("let ", each.start))
        edits.push([each.start, each.start + 4, ""]);
    }
  }
  return node;
});

let [result, at] = ["", 0];
for (const [start, end, replacement] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
  result += text.slice(at, start) + replacement;
  at = end;
}
// This only drops the brackets that are not needed.
const { code, error } = minify(result + text.slice(at), {
  module: sourceType === "module",
  compress: false,
  mangle: false,
});
if (error) throw error;
process.stdout.write(code);
