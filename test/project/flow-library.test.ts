// flows.nodered.org runs nothing of a package. It parses the inline scripts of each node's page for calls of a method
// `registerType`, and takes a type only from a literal name and an object of bare keys with literal values.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import ts from "typescript";
import { nodePage } from "../../scripts/build/node-files";
import { findEditorScripts, inProject, NODE_TYPES } from "../../scripts/build/project";

function literal(node: ts.Node) {
  assert.ok(ts.isStringLiteral(node) || ts.isNumericLiteral(node), `${node.getText()} is no literal`);
  return JSON.parse(node.getText());
}

function registeredIn(page: string) {
  const found = [];
  const visit = (node: ts.Node) => {
    if (ts.isCallExpression(node) && node.expression.getText().endsWith(".registerType")) {
      const [name, definition] = node.arguments;
      assert.ok(ts.isObjectLiteralExpression(definition));
      const entries = definition.properties.map((property) => {
        assert.ok(ts.isPropertyAssignment(property) && ts.isIdentifier(property.name), property.getText());
        return [property.name.text, literal(property.initializer)];
      });
      found.push({ type: literal(name), ...Object.fromEntries(entries) });
    }
    ts.forEachChild(node, visit);
  };
  for (const [, script] of page.matchAll(/<script type="text\/javascript">([^]*?)<\/script>/g))
    visit(ts.createSourceFile("page.js", script, ts.ScriptTarget.Latest, true));
  return found;
}

describe("the flow library", () => {
  const { addOns } = findEditorScripts();
  const listed = () => NODE_TYPES.flatMap((type) => registeredIn(nodePage(type, addOns)));

  it("finds each node type once, with an icon that exists", () => {
    assert.deepEqual(
      listed().map(({ type, icon }) => [icon, existsSync(inProject("nodes", type, "icon.svg"))]),
      NODE_TYPES.map((type) => [`${type}.svg`, true]),
    );
  });

  it("can draw every node but the config nodes, which have no colour and no ports", () => {
    const drawn = ({ color, inputs, outputs }) => /^#[\da-f]{6}$/.test(color) && inputs >= 0 && outputs >= 0;
    assert.deepEqual(
      listed().flatMap((node) => (drawn(node) ? [] : node.type)),
      ["rs485-bus", "rs485-settings"],
    );
  });
});
