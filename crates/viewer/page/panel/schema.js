// Reads the job's JSON Schema.

/** @typedef {import("../api.js").Json} Json */

export class Schema {
  /** @param {Json} root */
  constructor(root) {
    this.root = root;
    this.stages = this.#kinds("stage", "stage");
    this.exports = this.#kinds("export", "kind");
  }

  /**
   * @param {string} definition
   * @param {string} tag
   * @returns {Map<string, Json>}
   */
  #kinds(definition, tag) {
    const forms = this.forms(this.root.definitions[definition]).filter((form) => form.properties);
    return new Map(forms.map((form) => [form.properties[tag].const, form]));
  }

  /**
   * The forms that a value may take, with references followed, and without `null`.
   * @param {Json} schema
   * @returns {Json[]}
   */
  forms(schema) {
    if (schema.$ref) return this.forms(this.root.definitions[schema.$ref.split("/").pop()]);
    const choices = schema.allOf ?? schema.anyOf ?? schema.oneOf;
    if (choices) return choices.flatMap((/** @type {Json} */ choice) => this.forms(choice));
    return schema.type === "null" ? [] : [schema];
  }

  /**
   * Whether it is just a reference to a definition.
   * @param {Json} schema
   * @param {"stage" | "mask"} name
   */
  refersTo(schema, name) {
    return schema?.allOf?.[0].$ref === `#/definitions/${name}`;
  }

  /** @param {Json} stage With its defaults filled in. */
  hasMask(stage) {
    const keys = Object.entries(this.stages.get(stage?.stage)?.properties ?? {});
    return stage?.enabled !== false && keys.some(([key, schema]) => stage[key] && this.refersTo(schema, "mask"));
  }
}

/**
 * @param {Json} form
 * @param {string} type
 */
export function allows(form, type) {
  return [form.type].flat().includes(type);
}

/**
 * The form that a value has, or else the one that is easiest to fill in.
 * @param {Json[]} forms
 * @param {Json} value
 */
export function formOf(forms, value) {
  const type = Array.isArray(value) ? "array" : typeof value;
  return forms.find((form) => allows(form, type)) ?? forms[forms.length - 1];
}

/**
 * The names to choose from, if that is all that the forms allow.
 * @param {Json[]} forms
 * @returns {string[] | null}
 */
export function namesOf(forms) {
  if (!forms.every((form) => form.enum || form.const)) return null;
  return forms.flatMap((form) => form.enum ?? form.const).filter((name) => name !== null);
}

/**
 * A description as plain text on one line.
 * @param {Json} schema
 * @returns {string}
 */
export function meaningOf(schema) {
  return (schema.description ?? "").replaceAll("`", "").replace(/\s+/g, " ");
}
