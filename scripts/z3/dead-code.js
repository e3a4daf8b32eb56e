// Removes values that are dropped, and assignments to locals that are not read. It works backwards, by liveness.
import { OP, instruction } from './instructions.js';

/** The live locals are the bits of a number. Later ones count as always live. */
const FOLLOWED_LOCALS = 31;
const DROP = instruction(OP.drop);

export function withoutDeadCode(code) {
  const openings = new Map();
  const open = [undefined];
  code.forEach(({ op }, position) => {
    if (op === OP.block || op === OP.loop || op === OP.if || op === OP.try) open.push(position);
    else if (op === OP.end) openings.set(position, open.pop());
  });
  /** By position, what is live at the head of each loop. It grows until a sweep confirms it. */
  const heads = new Map();
  for (;;) {
    const kept = sweep(code, openings, heads);
    if (kept) return kept.reverse();
  }
}

function sweep(code, openings, heads) {
  const kept = [];
  /** For each enclosing construct, what is live where a branch to it leads, and in its second arm. */
  const labels = [];
  const liveAt = (depth) => labels[labels.length - 1 - depth].target;
  let [live, drops, isStable] = [0, 0, true];
  for (let position = code.length - 1; position >= 0; position--) {
    let step = code[position];
    const bit = step.a < FOLLOWED_LOCALS ? 1 << step.a : 0;
    const isDead = bit !== 0 && (live & bit) === 0;
    if (step.op === OP.localTee && isDead) continue;
    if (step.op === OP.drop || (step.op === OP.localSet && isDead)) {
      drops++;
      continue;
    }
    if (drops > 0 && (step.op === OP.const || step.op === OP.localGet || step.op === OP.globalGet)) {
      drops--;
      continue;
    }
    if (drops > 0 && step.op === OP.localTee) [step, drops] = [instruction(OP.localSet, step.a), drops - 1];
    for (; drops > 0; drops--) kept.push(DROP);
    kept.push(step);
    switch (step.op) {
      case OP.localGet:
        live |= bit;
        break;
      case OP.localSet:
      case OP.localTee:
        live &= ~bit;
        break;
      case OP.end: {
        const opening = openings.get(position);
        const target = code[opening]?.op === OP.loop ? (heads.get(opening) ?? 0) : live;
        labels.push({ target, otherArm: live });
        break;
      }
      case OP.else:
      case OP.catchAll:
        labels.at(-1).otherArm = live;
        live = liveAt(0);
        break;
      // No `try` assigns to a local before its call, so its handler is as good as a second arm.
      case OP.try:
      case OP.if:
        live |= labels.pop().otherArm;
        break;
      case OP.loop:
        isStable &&= (live & ~liveAt(0)) === 0;
        heads.set(position, live | labels.pop().target);
        break;
      case OP.block:
        labels.pop();
        break;
      case OP.brIf:
        live |= liveAt(step.a);
        break;
      case OP.br:
        live = liveAt(step.a);
        break;
      case OP.brTable:
        live = step.b.reduce((all, depth) => all | liveAt(depth), 0);
        break;
      case OP.return:
      case OP.unreachable:
        live = 0;
    }
  }
  return isStable ? kept : undefined;
}
