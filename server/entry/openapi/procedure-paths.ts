import { type Contract, type Procedure, type Schema, whoMayCall } from "../contract";
import { contentOf, json, type Operation, openEnded, type Paths, REFUSALS, TEXT } from "./parts";

const holding = (name: string, schema: Schema): Schema => ({
  type: "object",
  properties: { [name]: schema },
  required: [name],
});

function operationsOf(name: string, procedure: Procedure): Record<string, Operation> {
  const { type, guard, input, inputOptional, output } = procedure;
  const shared = {
    operationId: name,
    description: `A ${type}. ${whoMayCall(procedure)}`,
    tags: name.split(".", 1),
    ...(guard.kind === "public" && { security: [] as [] }),
  };
  const taken = input && { required: !inputOptional, ...json(input) };
  if (type === "subscription") {
    const events = contentOf({ ...TEXT, contentSchema: openEnded(output) }, "text/event-stream");
    const responses = { 200: { description: "Events, each with JSON as its data", ...events }, ...REFUSALS };
    return { get: { ...shared, parameters: taken ? [{ name: "input", in: "query", ...taken }] : [], responses } };
  }
  const result = holding("result", output ? holding("data", openEnded(output)) : { type: "object" });
  const responses = { 200: { description: "The result", ...json(result) }, ...REFUSALS };
  // Queries too: that keeps search words out of addresses, and is the only form under STRICT_ASVS.
  return { post: { ...shared, requestBody: taken ?? undefined, responses } };
}

export function procedurePaths({ procedures }: Contract): Paths {
  return Object.fromEntries(
    Object.entries(procedures).map(([name, procedure]) => [`/api/trpc/${name}`, operationsOf(name, procedure)]),
  );
}
