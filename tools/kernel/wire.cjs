// Jupyter's wire format: routing frames, a delimiter, a signature, and four parts in JSON.
const { createHmac, randomUUID, timingSafeEqual } = require('node:crypto');

const PROTOCOL_VERSION = '5.3';
const DELIMITER = '<IDS|MSG>';

/** @type {typeof import('zeromq')} */
const zeromq = require(require.resolve('zeromq', { paths: [require.resolve('tslab')] }));

/** Jupyter's connection file, and the id of this kernel's session.
 * @typedef {{transport: string, ip: string, key: string, signature_scheme?: string, session: string} & Record<`${string}_port`, number>} Connection */
/** @typedef {{route: Uint8Array[], header: {msg_type: string, username?: string}, content: any}} Message */

/** @type {(connection: Connection, channel: string) => string} */
function addressOf(connection, channel) {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === 'ipc' ? '-' : ':'}${connection[`${channel}_port`]}`;
}

/** An empty key turns signing off.
 * @type {(connection: Connection, parts: (Buffer | string)[]) => string} */
function signatureOf({ key, signature_scheme = 'hmac-sha256' }, parts) {
  if (!key) return '';
  const hmac = createHmac(signature_scheme.replace('hmac-', ''), key);
  for (const part of parts) hmac.update(part);
  return hmac.digest('hex');
}

/** Undefined for frames that are no message, or are not signed with the connection's key.
 * @type {(connection: Connection, frames: Buffer[]) => Message | undefined} */
function decode(connection, frames) {
  const at = frames.findIndex((frame) => `${frame}` === DELIMITER);
  const [signature, ...parts] = frames.slice(at + 1, at + 6);
  if (at < 0 || parts.length < 4) return undefined;
  const expected = Buffer.from(signatureOf(connection, parts));
  if (signature.length !== expected.length || !timingSafeEqual(signature, expected)) return undefined;
  try {
    const [header, , , content] = parts.map((part) => JSON.parse(`${part}`));
    return typeof header.msg_type === 'string' ? { route: frames.slice(0, at), header, content } : undefined;
  } catch {
    return undefined;
  }
}

/** The frames of a message that `parent` has caused, without their route.
 * @type {(connection: Connection, parent: Message | undefined, type: string, content: object, metadata?: object) => string[]} */
function encode(connection, parent, type, content, metadata = {}) {
  const header = {
    msg_id: randomUUID(),
    msg_type: type,
    session: connection.session,
    username: parent?.header.username ?? '',
    date: new Date().toISOString(),
    version: PROTOCOL_VERSION,
  };
  const parts = [header, parent?.header ?? {}, metadata, content].map((part) => JSON.stringify(part));
  return [DELIMITER, signatureOf(connection, parts), ...parts];
}

/** @type {(connection: Connection, request: Message, content: object) => (Uint8Array | string)[]} */
const encodeReply = (connection, request, content) => [
  ...request.route,
  ...encode(connection, request, request.header.msg_type.replace(/_request$/, '_reply'), content),
];

module.exports = { addressOf, decode, encode, encodeReply, PROTOCOL_VERSION, zeromq };
