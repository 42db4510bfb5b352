import type { Contract, Schema } from "@/server/entry/contract";

const choicesOf = (schema: Schema): Schema[] => (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
const valuesOf = (schema: Schema): unknown[] | undefined => ("const" in schema ? [schema.const] : schema.enum);
const isAnything = (schema: Schema): boolean => !schema.type && !schema.anyOf && !schema.oneOf && !valuesOf(schema);

const LOWER_BOUNDS = ["minimum", "minLength", "minItems"] as const;
const UPPER_BOUNDS = ["maximum", "maxLength", "maxItems"] as const;

/** Where a value that fits `given` could fail `taken`. For an input the old schema is given; for an output, the new. */
function misfits(given: Schema, taken: Schema, at: string, side: "input" | "output"): string[] {
  if (isAnything(taken)) return [];
  return choicesOf(given).flatMap((one) => {
    const tries = choicesOf(taken).map((other) => misfitsOfOne(one, other, at, side));
    return tries.sort((a, b) => a.length - b.length)[0] ?? [];
  });
}

function misfitsOfOne(given: Schema, taken: Schema, at: string, side: "input" | "output"): string[] {
  if (String(given.type) !== String(taken.type) && !(given.type === "integer" && taken.type === "number"))
    return [`${at} changed its type`];
  const found: string[] = [];
  const allowed = valuesOf(taken);
  // Callers are told that an answer's lists of names may grow.
  if (side === "input" && allowed && !valuesOf(given)?.every((value) => allowed.includes(value)))
    found.push(`${at} lost a choice`);
  for (const rule of ["format", "pattern"] as const)
    if (taken[rule] && taken[rule] !== given[rule]) found.push(`${at} changed its ${rule}`);
  for (const bound of LOWER_BOUNDS)
    if ((taken[bound] ?? -Infinity) > (given[bound] ?? -Infinity)) found.push(`${at} changed its ${bound}`);
  for (const bound of UPPER_BOUNDS)
    if ((taken[bound] ?? Infinity) < (given[bound] ?? Infinity)) found.push(`${at} changed its ${bound}`);
  if (given.items && taken.items) found.push(...misfits(given.items as Schema, taken.items as Schema, `${at}[]`, side));
  for (const name of taken.required ?? []) {
    if (!given.required?.includes(name))
      found.push(`${at}.${name} ${side === "input" ? "is now required" : "may now be missing"}`);
  }
  const [old, now] = side === "input" ? [given, taken] : [taken, given];
  for (const name of Object.keys(old.properties ?? {})) {
    if (!now.properties?.[name]) found.push(`${at}.${name} is gone`);
    else
      found.push(
        ...misfits(given.properties?.[name] as Schema, taken.properties?.[name] as Schema, `${at}.${name}`, side),
      );
  }
  if (side === "input" && taken.additionalProperties === false && given.additionalProperties !== false)
    found.push(`${at} now refuses unknown fields`);
  return found;
}

/** What a program that was written against `old` could trip over. Additions are none of it. */
export function breakingChanges(old: Contract, now: Contract): string[] {
  const ofReasons = Object.entries(old.reasons).flatMap(([reason, status]) =>
    now.reasons[reason] === status ? [] : `${reason} is gone, or has another status`,
  );
  const ofProcedures = Object.entries(old.procedures).flatMap(([path, before]) => {
    const after = now.procedures[path];
    if (after?.type !== before.type) return `${path} is no longer a ${before.type}`;
    const needs = ({ guard }: typeof before): string => ("permission" in guard ? guard.permission : guard.kind);
    return [
      ...(needs(after) === needs(before) ? [] : [`${path} needs another permission`]),
      ...(before.inputOptional && !after.inputOptional ? [`${path} now needs an input`] : []),
      ...(before.input && after.input ? misfits(before.input, after.input, `${path} input`, "input") : []),
      ...(before.output ? misfits(after.output ?? { type: "null" }, before.output, `${path} output`, "output") : []),
    ];
  });
  return [...ofReasons, ...ofProcedures];
}
