// Tells a format from a file's content.
import type { FormatName } from './format.js';

// Comments, quoted symbols and strings match first, so that the words inside them count for nothing.
const SMTLIB_SIGNS =
  /;[^\n]*|\|[^|]*\||"[^"]*"|(?<horn>\(\s*(?:set-logic\s+HORN|declare-rel)\b)|(?<moxi>\(\s*(?:define|check)-system\b)|(?<vmt>:(?:next|init|trans|action|invar-property)\b)/g;
const PROGRAM_SIGNS =
  /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|\(\*(?!\s*\))[^]*?(?:\*\)|$)|\b(?<boogie>(?<!(?::|\btype)\s{0,99})(?:procedure|implementation)(?:\s*\{:|\s+[^\s(){}]+\s*[(<]))|\b(?<cubicle>transition\s+\w+\s*\(|(?:init|unsafe)\s*\([\w\s]*\)\s*\{)/g;

// A comment, or in the group what a file starts with.
const SMV_START = /\s*(?:--.*|\/--[^]*?--\/|#.*|(MODULE\s|@TIME_DOMAIN))/gy;
const MYPYVY_START = /\s*(?:#.*|(sort\s+\w|(?:(?:im)?mutable|derived)\s+(?:relation|constant|function)\s))/gy;

export function detectFormat(text: string): FormatName | undefined {
  const start = afterComments(text);
  const opening = text.slice(start, start + 80);
  if (/^a[ai]g\s+\d/.test(opening)) return 'aiger';
  if (/^\d+\s+sort\s/.test(opening)) return 'btor2';
  if (/^#[ \t]*lang[ \t]+ivy/.test(opening)) return 'ivy';
  if (startsWith(MYPYVY_START, text)) return 'mypyvy';
  if (startsWith(SMV_START, text)) return 'smv';
  for (const { groups } of text.matchAll(/^\((?!\*)/.test(opening) ? SMTLIB_SIGNS : PROGRAM_SIGNS)) {
    for (const [name, found] of Object.entries(groups!)) if (found) return name as FormatName;
  }
  return undefined;
}

function startsWith(token: RegExp, text: string): boolean {
  for (const [, start] of text.matchAll(token)) if (start) return true;
  return false;
}

function afterComments(text: string): number {
  const visible = /\S/g;
  for (let found = visible.exec(text); found; found = visible.exec(text)) {
    if (found[0] !== ';') return found.index;
    visible.lastIndex = text.indexOf('\n', found.index) + 1 || text.length;
  }
  return text.length;
}
