// Builds the page from nodes. A string only ever becomes a text node, so no bundle can add markup.

export type Child = Node | string;

export function html(tag: string, className: string, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no #${id}`);
  return element;
}

interface Choice {
  readonly tone: string;
  readonly title: string;
  readonly about: string;
}

/** Fills the element `id` with a button for each choice, and picks the first. Returns how to pick none. */
export function choices<T extends Choice>(
  id: string,
  all: readonly T[],
  pick: (choice: T) => void,
): () => void {
  const select = (chosen?: HTMLElement) => {
    for (const button of buttons) button.ariaPressed = String(button === chosen);
  };
  const buttons = all.map((choice) => {
    const words = [html("strong", "", choice.title), html("span", "", choice.about)];
    const button = html("button", `sample ${choice.tone}`, ...words);
    button.addEventListener("click", () => {
      select(button);
      pick(choice);
    });
    return button;
  });
  find(id, HTMLElement).append(...buttons);
  buttons[0]?.click();
  return select;
}

/** The terms and values of a `dl`. */
export function facts(pairs: Record<string, Child>): HTMLElement[] {
  return Object.entries(pairs).map(([term, value]) =>
    html("div", "", html("dt", "", term), html("dd", "", value)),
  );
}

/** Spells out the characters that would hide or reorder the text around them. */
export function visible(text: string): string {
  return text.replace(
    /[\p{C}\p{Zl}\p{Zp}]/gu,
    (c) => `\\u{${(c.codePointAt(0) ?? 0).toString(16)}}`,
  );
}

export function hash(hex: string): HTMLElement {
  const element = html("code", "", `${hex.slice(0, 8)}…${hex.slice(-4)}`);
  element.title = hex;
  return element;
}

/** `part / whole`, from 0 to 1. Either may be beyond what a double holds exactly. */
export const share = (part: bigint, whole: bigint): number => Number(part) / Number(whole);

export const percent = (fraction: number): string =>
  `${String(Number((100 * fraction).toFixed(1)))}%`;

export const explain = (error: unknown): string =>
  visible(error instanceof Error ? error.message : String(error));
