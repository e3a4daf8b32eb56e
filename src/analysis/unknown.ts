export interface Unknown {
  readonly kind: 'unknown';
  readonly reason: string;
}

export function unknown(reason: string): Unknown {
  return { kind: 'unknown', reason };
}
