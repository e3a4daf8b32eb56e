// A trace in Apalache's Informal Trace Format (its ADR-015), which Quint's tools read too.
import type { NamedValues, TraceData, ValueData } from './data.js';

export function itfText({ constants, states, loop }: TraceData, source: string, description: string): string {
  const [{ variables, inputs }] = states;
  const meta = {
    format: 'ITF',
    'format-description': 'https://apalache-mc.org/docs/adr/015adr-trace.html',
    source,
    description,
  };
  const lines = states.map((state, index) => {
    const step = state.rule === null ? {} : { rule: state.rule, parameters: recordOf(state.parameters) };
    return JSON.stringify({
      '#meta': { index, ...step },
      ...recordOf({ ...constants, ...state.variables, ...state.inputs }),
    });
  });
  const header = {
    '#meta': meta,
    params: Object.keys(constants).map(fieldName),
    vars: Object.keys({ ...variables, ...inputs }).map(fieldName),
    ...(loop !== null && { loop }),
  };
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
