import { InputError } from '../../errors.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

const ADDRESS = /^(?:(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|([\w.-]+)):)?(\d{1,5})$/i;

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

function read(text: string): { readonly host?: string; readonly port: number } | undefined {
  const match = ADDRESS.exec(text);
  const port = Number(match?.[3]);
  return match && port <= 0xffff ? { host: match[1] ?? match[2], port } : undefined;
}

/** Reads `SCHEME://HOST:PORT`. */
export function parseRemoteAddress(target: string): Address {
  const [, scheme = 'tcp', rest = ''] = /^(\w+):\/\/(.*?)\/?$/.exec(target) ?? /^(\w+)/.exec(target) ?? [];
  const { host, port } = read(rest) ?? {};
  if (host && port) return { host, port };
  const form = `${scheme.toLowerCase()}://HOST:PORT`;
  throw new InputError(`"${target}" is not of the form ${form}, with a port from 1 to 65535 and IPv6 in brackets.`);
}

/** Reads `[HOST:]PORT`. Without a host it is loopback, and port 0 is any free one. */
export function parseListenAddress(text: string): Address {
  const address = read(text.replace(/^:(?=\d+$)/, ''));
  if (address) return { host: address.host ?? '127.0.0.1', port: address.port };
  throw new InputError(`Cannot listen on "${text}". Give [HOST:]PORT, such as 9100 or 0.0.0.0:9100.`);
}
