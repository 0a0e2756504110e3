import net from 'node:net';
import { ownIdentity } from '../../src/base/windows/identity';
import { connectToPipe, listenOnPipe } from '../../src/base/windows/pipe';
import { eventually, sandboxed } from '../support/sandbox';

const nameFor = (box) => `\\\\.\\pipe\\${box.root.split('\\').at(-1)}`;

function listen(box, checkClient) {
  const heard = { text: '', connections: 0, refusals: [], closed: 0 };
  const onConnection = (socket) => {
    heard.connections++;
    socket
      .on('data', (bytes) => (heard.text += bytes))
      .on('error', () => {})
      .on('close', () => heard.closed++);
  };
  box.defer(
    listenOnPipe(nameFor(box), {
      checkClient,
      onConnection,
      onRefusal: (why) => heard.refusals.push(why),
      onError: (error) => heard.refusals.push(error),
    }),
  );
  return heard;
}

test(
  'each end of a pipe is told who the other is, and a client that refuses sends nothing',
  sandboxed(async (box) => {
    const peers = [];
    expect(connectToPipe(nameFor(box), () => undefined)).toBeUndefined();
    const heard = listen(box, (peer) => void peers.push(peer));
    (connectToPipe(nameFor(box), (peer) => void peers.push(peer)) as net.Socket).end('hello');
    await eventually(() => heard.closed === 1);
    expect(connectToPipe(nameFor(box), () => 'a stranger')).toBe('a stranger');
    expect(peers).toEqual(Array(2).fill({ ...ownIdentity(), pid: process.pid }));
    expect(heard.text).toBe('hello');
  }),
);

test(
  'a server reads nothing from a client that it refuses, and goes on',
  sandboxed(async (box) => {
    const heard = listen(box, () => 'a stranger');
    for (const count of [1, 2]) {
      net
        .connect(nameFor(box))
        .on('error', () => {})
        .resume()
        .write('hello');
      await eventually(() => heard.refusals.length === count);
    }
    expect(heard).toMatchObject({ connections: 0, refusals: ['a stranger', 'a stranger'] });
  }),
);
