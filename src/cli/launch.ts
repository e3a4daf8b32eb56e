#!/usr/bin/env node
// What the command starts with. The code that a run needs depends mostly on the command and the input's format.
import { fileURLToPath } from 'node:url';
import { runBundle } from '../run/code-cache.js';

const EXTENSION = /\.(vmt|smt2|btor2?|a[ai]g|moxi|cub|bpl|smv|pyv|ivy)$/;

const [command, ...words] = process.argv.slice(2);
const extension = words.map((word) => EXTENSION.exec(word)?.[1]).find(Boolean);
runBundle(
  fileURLToPath(new URL('../bundles/vmtkit.code.js', import.meta.url)),
  `${command === 'check' ? command : 'other'}-${extension ?? 'other'}`,
);
