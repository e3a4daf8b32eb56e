// A trace in Apalache's Informal Trace Format (its ADR-015), which Quint's tools read too.
import type { NamedValues, TraceData, ValueData } from './data.js';

interface ItfTrace {
  readonly '#meta': object;
  readonly params: readonly string[];
  readonly vars: readonly string[];
  readonly loop?: number;
  readonly states: readonly object[];
}

export function itfObject(
  { constants, states, loop }: TraceData,
  source: string,
  description: string,
): ItfTrace {
  const [{ variables, inputs }] = states;
  return {
    '#meta': {
      format: 'ITF',
      'format-description': 'https://apalache-mc.org/docs/adr/015adr-trace.html',
      source,
      description,
    },
    params: Object.keys(constants).map(fieldName),
    vars: Object.keys({ ...variables, ...inputs }).map(fieldName),
    ...(loop !== null && { loop }),
    states: states.map((state, index) => ({
      '#meta': {
        index,
        ...(state.rule !== null && { rule: state.rule, parameters: recordOf(state.parameters) }),
      },
      ...recordOf({ ...constants, ...state.variables, ...state.inputs }),
    })),
  };
}

/** With one state on a line. */
export function itfText(trace: TraceData, source: string, description: string): string {
  const { states, ...header } = itfObject(trace, source, description);
  const lines = states.map((state) => JSON.stringify(state));
  return `${JSON.stringify(header).slice(0, -1)},"states":[\n${lines.join(',\n')}\n]}\n`;
}

/** The format keeps names that start with # for itself. */
function fieldName(name: string): string {
  return name.replace(/^(?=_*#)/, '_');
}

function recordOf(values: NamedValues): object {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [fieldName(name), itfOf(value)]));
}

function itfOf(value: ValueData): unknown {
  if (typeof value === 'bigint') return { '#bigint': `${value}` };
  if (typeof value !== 'object') return value;
  switch (value.kind) {
    case 'real':
      return { numerator: itfOf(value.numerator), denominator: itfOf(value.denominator) };
    case 'datatype':
      return { tag: value.tag, value: recordOf(value.fields) };
    case 'map': {
      const entries = { '#map': value.entries.map((entry) => entry.map(itfOf)) };
      return value.otherwise === null ? entries : { entries, otherwise: itfOf(value.otherwise) };
    }
    case 'term':
      return { '#unserializable': value.text };
  }
}
