// Elements are made from nodes and text, never from markup, so that a dirfile's text stays text.
import { forTerminal } from '../../text/escaping.js';

export type Child = Node | string | undefined | false;
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], 'children'>>;

const nodesOf = (children: Child[]): (Node | string)[] =>
  children.flatMap((child) => (typeof child === 'string' ? forTerminal(child) : child || []));

/** The selector is a tag, and then any classes, each after a dot. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split('.');
  const made = Object.assign(document.createElement(tag as Tag), properties);
  made.classList.add(...classes);
  made.append(...nodesOf(children));
  return made;
}

export const fill = (parent: Element, ...children: Child[]): void => parent.replaceChildren(...nodesOf(children));

/** Leaves equal text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(parent: Element, text: string): void {
  if (parent.textContent !== forTerminal(text)) fill(parent, text);
}

export const button = (label: string, title: string, onclick: () => void): HTMLButtonElement =>
  element('button', { type: 'button', title, onclick }, label);

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export const cssValue = (name: string): string => getComputedStyle(document.body).getPropertyValue(name).trim();
